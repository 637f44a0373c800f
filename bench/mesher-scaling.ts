// How the mesher's time grows with the drawing: node scripts/run.mjs bench/mesher-scaling.ts [NAME] [COUNT…]
// Each family is meshed with 100 and with 1,000 shapes, or with 400 and 4,000 points. Times are CPU seconds.
import type { Shape, Solid } from '../src/geometry/model.js';
import type { Profile } from '../src/geometry/profile.js';
import type { Vec2, Vec3 } from '../src/geometry/vector.js';
import { cellCount } from '../src/mesh/mesh.js';
import { meshModel } from '../src/mesher/mesh-model.js';

/** Ten times the shapes or points may take this many times as long. */
const MOST_GROWTH = 15;

interface Family {
  counts: number[];
  solids(count: number): Solid[];
  size?: number;
}

const times = <T>(count: number, make: (index: number) => T): T[] => Array.from({ length: count }, (_, i) => make(i));
const profile = (points: Vec2[]): Profile => points.map((point) => ({ point }));
const alongZ: { base: Vec3; axis: Vec3 } = { base: [0, 0, 0], axis: [0, 0, 1] };

function cube(index: number): Shape {
  const [x, y, z] = [index % 10, Math.floor(index / 100), Math.floor(index / 10) % 10];
  return { kind: 'box', min: [x, y, z], max: [x + 1, y + 1, z + 1] };
}

/** Round posts from the floor to the lid, a unit apart. */
function posts(count: number, height: number): Solid[] {
  const columns = Math.ceil(Math.sqrt(count));
  const post = (i: number): Solid => ({
    name: 'post',
    metal: true,
    shape: {
      kind: 'cylinder',
      base: [0.5 + (i % columns), 0.5 + Math.floor(i / columns), 0],
      axis: [0, 0, height],
      radius: 0.25,
    },
  });
  const max: Vec3 = [columns, Math.ceil(count / columns), height];
  return [{ name: 'air', shape: { kind: 'box', min: [0, 0, 0], max } }, ...times(count - 1, post)];
}

function bulgingWall(count: number): Solid[] {
  const wall = times(count + 1, (i): Vec2 => [0.8 - 0.2 * Math.cos((2 * Math.PI * i) / count), (1.2 * i) / count]);
  return [{ name: 'air', shape: { kind: 'revolve', ...alongZ, profile: profile([[0, 0], ...wall, [0, 1.2]]) } }];
}

function clover(count: number): Solid[] {
  const rim = times(count, (i): Vec2 => {
    const angle = (2 * Math.PI * i) / count;
    const radius = 1 + 0.15 * Math.cos(3 * angle);
    return [radius * Math.cos(angle), radius * Math.sin(angle)];
  });
  return [{ name: 'air', shape: { kind: 'extrude', ...alongZ, profile: profile(rim) } }];
}

const FAMILIES: Record<string, Family> = {
  'one-name': { counts: [100, 1000], size: 1, solids: (n) => times(n, (i) => ({ name: 'a', shape: cube(i) })) },
  'many-names': { counts: [100, 1000], size: 1, solids: (n) => times(n, (i) => ({ name: `a${i}`, shape: cube(i) })) },
  posts: { counts: [100, 1000], size: 0.5, solids: (n) => posts(n, 0.7) },
  // These are meshed in layers.
  vias: { counts: [100, 1000], size: 0.5, solids: (n) => posts(n, 0.1) },
  revolve: { counts: [400, 4000], solids: bulgingWall },
  extrude: { counts: [400, 4000], solids: clover },
};

async function secondsFor(name: string, count: number): Promise<number> {
  const { solids, size } = FAMILIES[name];
  const usage = process.cpuUsage();
  const mesh = await meshModel({ solids: solids(count) }, { degree: 2, size });
  const { user, system } = process.cpuUsage(usage);
  const seconds = (user + system) / 1e6;
  console.log(
    `${name.padEnd(10)} ${String(count).padStart(5)} ${String(cellCount(mesh)).padStart(8)} tetrahedra ${seconds.toFixed(2).padStart(7)} s`,
  );
  return seconds;
}

const [chosen, ...counts] = process.argv.slice(2);
for (const name of chosen ? [chosen] : Object.keys(FAMILIES)) {
  for (const count of counts) await secondsFor(name, Number(count));
  if (counts.length > 0) continue;
  const [few, many] = FAMILIES[name].counts;
  // The first run pays for compiling.
  await secondsFor(name, few);
  const short = await secondsFor(name, few);
  const growth = (await secondsFor(name, many)) / short;
  console.log(`${name}: ${growth.toFixed(1)} times as long (at most ${MOST_GROWTH})`);
  if (growth > MOST_GROWTH) process.exitCode = 1;
}
