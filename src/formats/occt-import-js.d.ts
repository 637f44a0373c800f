declare module 'occt-import-js' {
  export interface OcctMesh {
    name: string;
    attributes: { position: { array: number[] } };
    index: { array: number[] };
    /** Ranges of triangles, both ends included. */
    brep_faces: { first: number; last: number }[];
  }

  export interface OcctNode {
    name: string;
    meshes: number[];
    children: OcctNode[];
  }

  export interface Occt {
    ReadStepFile(
      content: Uint8Array,
      parameters: {
        linearUnit: 'millimeter';
        linearDeflectionType: 'bounding_box_ratio';
        linearDeflection: number;
        angularDeflection: number;
      },
    ): { success: boolean; root: OcctNode; meshes?: OcctMesh[] };
  }

  export default function load(module: {
    locateFile?: () => string;
    print: (line: string) => void;
    printErr: (line: string) => void;
  }): Promise<Occt>;
}
