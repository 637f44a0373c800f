import { studyJsonSchema } from '../study/schema.js';
import { printJson } from './terminal.js';

export async function run(): Promise<void> {
  printJson(studyJsonSchema());
}
