import { withKernel } from '../cad/kernel.js';
import { tightBounds } from '../cad/primitives.js';
import type { BrepShape } from '../geometry/model.js';
import { scale as scaled } from '../geometry/vector.js';
import { checkStepIntegrity } from './step-integrity.js';

export interface CadFile {
  /** One that the file does not name has an empty name. */
  bodies: { name: string; shape: BrepShape }[];
}

/** The bodies of a STEP file, for a model whose unit is `unit` metres. */
export async function readCadFile(bytes: Uint8Array, file: string, unit: number): Promise<CadFile> {
  checkStepIntegrity(new TextDecoder('latin1').decode(bytes), file);
  return withKernel((scope) => {
    const { oc } = scope;
    const reader = scope.own(new oc.STEPControl_Reader());
    oc.FS.writeFile('/model.step', bytes);
    reader.ReadFile('/model.step');
    oc.FS.unlink('/model.step');
    reader.TransferRoots();
    const scale = 1e-3 / unit;
    const bodies = scope.subShapes(scope.own(reader.OneShape()), 'SOLID').map((solid) => {
      const { min, max } = tightBounds(scope, solid);
      const bounds = { min: scaled(min, scale), max: scaled(max, scale) };
      const shape: BrepShape = {
        kind: 'brep',
        text: oc.BRepToolsWrapper.Write(solid),
        scale,
        isSheet: false,
        bounds,
        file,
      };
      return { name: '', shape };
    });
    return { bodies };
  });
}
