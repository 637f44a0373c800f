import type { Occurrence } from './step-assembly.js';

export interface BodyNames {
  /** What a user would call the body. Empty if the file gives it no name. */
  name: string;
  /** The name of the part that the body alone makes up. Empty if there is none. */
  part: string;
  /** All that the file calls the body, its part and the assemblies round it, the most particular first. */
  aliases: string[];
}

/** What programs write where there is no name. */
const NO_NAME =
  /^(Open CASCADE STEP translator.*|SOLID|COMPOUND|SHELL|ASSEMBLY|NONE|\$|=>.*|\[?0(:\d+)+\]?|NAUO\d*|Next assembly relationship|\w{8}(-\w{4}){3}-\w{12})$/;

const meaningful = (name = ''): string => (NO_NAME.test(name) ? '' : name);

/**
 * A part of one body gives it its name, as the body's own is mostly "Body1" or that of the last feature. An instance's
 * name holds if someone chose it, and not if it is the part's with a number, as "screw:2" is.
 */
export function namesOf(bodies: { own: string; occurrence?: Occurrence }[]): BodyNames[] {
  const counts = new Map<Occurrence | undefined, number>();
  const owners = new Map<string, Set<unknown>>();
  for (const { own, occurrence } of bodies) {
    counts.set(occurrence, (counts.get(occurrence) ?? 0) + 1);
    owners.set(own, (owners.get(own) ?? new Set()).add(occurrence?.definition));
  }
  const assemblies = new Set<Occurrence>();
  for (const { occurrence } of bodies)
    for (let next = occurrence?.parent; next; next = next.parent) assemblies.add(next);
  return bodies.map(({ own: written, occurrence }) => {
    const [own, product, instance] = [written, occurrence?.product, occurrence?.instance].map(meaningful);
    const above: string[] = [];
    for (let next = occurrence?.parent; next; next = next.parent) above.push(next.instance, next.product);
    const distinct = (...names: string[]): string[] => [...new Set(names.map(meaningful).filter(Boolean))];
    if (counts.get(occurrence) === 1 && !(occurrence && assemblies.has(occurrence))) {
      const isChosen = instance !== '' && !/\d>?$/.test(instance) && !(product && instance.startsWith(product));
      const name = isChosen ? instance : product || own || instance;
      return { name, part: product, aliases: distinct(instance, product, own, ...above) };
    }
    const [inInstance, inProduct] = [instance, product].map((outer) => (outer && own ? `${outer}/${own}` : ''));
    const name = (owners.get(written)?.size ?? 0) > 1 ? inProduct || own : own;
    return { name, part: '', aliases: distinct(inInstance, inProduct, own, instance, product, ...above) };
  });
}
