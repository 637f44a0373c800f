import type { NCollection_List_TopoDS_Shape, OpenCascadeInstance, TopoDS_Shape } from 'replicad-opencascadejs';
import { compiler } from '../base/platform.js';

/** Open CASCADE. Its objects live in its own heap, and must be deleted. */
export type Kernel = OpenCascadeInstance;

let loading: Promise<Kernel> | undefined;

async function load(): Promise<Kernel> {
  const { default: start } = await import('replicad-opencascadejs');
  // It would print its remarks on a bad file to standard output.
  return start({ print: () => {}, printErr: () => {} });
}

/** The kernel is 23 MB of WebAssembly, so it is loaded only when a model needs it. */
function loadKernel(): Promise<Kernel> {
  loading ??= load().catch((error) => {
    loading = undefined;
    throw error;
  });
  return loading;
}

type ShapeType = 'SOLID' | 'SHELL' | 'FACE' | 'WIRE' | 'EDGE' | 'VERTEX';

/** The kernel, and the objects of it that one piece of work has made. */
export class KernelScope {
  private owned: { delete(): void }[] = [];

  constructor(readonly oc: Kernel) {}

  /** Returns the object, which is deleted with the scope. */
  own<T extends { delete(): void }>(object: T): T {
    this.owned.push(object);
    return object;
  }

  free(): void {
    for (const object of this.owned.reverse()) object.delete();
    this.owned = [];
  }

  /** Each as often as the shape uses it, with the orientation that it has there. */
  subShapes(shape: TopoDS_Shape, type: ShapeType, outside?: ShapeType): TopoDS_Shape[] {
    const { TopExp_Explorer, TopAbs_ShapeEnum } = this.oc;
    const avoided = TopAbs_ShapeEnum[`TopAbs_${outside ?? 'SHAPE'}`];
    const explorer = this.own(new TopExp_Explorer(shape, TopAbs_ShapeEnum[`TopAbs_${type}`], avoided));
    const found: TopoDS_Shape[] = [];
    for (; explorer.More(); explorer.Next()) found.push(this.own(explorer.Current()));
    return found;
  }

  listOf(shapes: TopoDS_Shape[]): NCollection_List_TopoDS_Shape {
    const list = this.own(new this.oc.NCollection_List_TopoDS_Shape());
    for (const shape of shapes) this.own(list.Append(shape));
    return list;
  }

  /** Empties a list that the kernel returned. */
  itemsOf(list: NCollection_List_TopoDS_Shape): TopoDS_Shape[] {
    const items: TopoDS_Shape[] = [];
    for (this.own(list); !list.IsEmpty(); list.RemoveFirst()) items.push(this.own(list.First()));
    return items;
  }
}

/** The kernel gave up on a shape. The caller knows which, and turns this into an InputError. */
export class KernelFailure extends Error {}

/** Runs work on the kernel, and then frees what the work has made. */
export async function withKernel<T>(work: (scope: KernelScope) => T): Promise<T> {
  // Optimising all that the kernel calls takes 2 s or more, which few models win back.
  compiler.setOptimising(false);
  try {
    return inScope(new KernelScope(await loadKernel()), work);
  } finally {
    compiler.setOptimising(true);
  }
}

function inScope<T>(scope: KernelScope, work: (scope: KernelScope) => T): T {
  try {
    return work(scope);
  } catch (error) {
    if (error instanceof WebAssembly.RuntimeError) {
      // A damaged shape can abort the module, which is then of no further use.
      loading = undefined;
      throw new KernelFailure(error.message);
    }
    throw error instanceof Error ? error : new KernelFailure('Open CASCADE raised an exception', { cause: error });
  } finally {
    if (loading) scope.free();
  }
}
