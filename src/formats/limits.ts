/** What a mesh file may hold. Each limit lies above the largest problem that the solvers take. */
export const FILE_LIMITS = {
  /** Of a file, and of what it unpacks to. */
  bytes: 2 ** 30,
  nodes: 50_000_000,
  elements: 50_000_000,
  /** Groups, and also distinct combinations of groups. */
  groups: 100_000,
  /** Of XML elements. */
  nesting: 32,
  /** Of files that include one another. */
  includeDepth: 8,
  includedFiles: 1000,
} as const;
