/** What a mesh file may hold. Each limit lies above the largest problem that the solvers take. */
export const FILE_LIMITS = {
  /** Of a file, and of what it unpacks to. */
  bytes: 2 ** 30,
  /** Meshes pack about 3 to 30 times. A file may unpack to this many times its size, or to `alwaysUnpacked`. */
  packingRatio: 200,
  alwaysUnpacked: 2 ** 26,
  nodes: 50_000_000,
  elements: 50_000_000,
  /** Groups, and also distinct combinations of groups. */
  groups: 100_000,
  /** Of XML elements, and of coordinate systems. */
  nesting: 32,
  /** Of files that include one another. */
  includeDepth: 8,
  includedFiles: 1000,
} as const;
