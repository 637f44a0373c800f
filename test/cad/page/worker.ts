import { readCadFile } from '../../../src/formats/cad-file.js';
import { meshModel } from '../../../src/mesher/mesh-model.js';
import { regionVolumes } from '../../mesher/audit.js';

self.onmessage = async ({ data }) => {
  try {
    const { bodies: solids } = await readCadFile(new TextEncoder().encode(data), 'puck.step', 1e-3);
    const mesh = await meshModel({ solids: solids.map(({ shape }, i) => ({ name: String(i), shape })) }, { degree: 2 });
    self.postMessage(Object.values(regionVolumes(mesh)));
  } catch (error) {
    self.postMessage(String(error));
  }
};
