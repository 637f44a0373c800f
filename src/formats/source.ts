import { TooLargeError } from '../base/errors.js';
import { gunzip } from './compression/deflate.js';
import { FILE_LIMITS } from './limits.js';
import { Scanner } from './scanner.js';
import { counted, narrowText, quoted } from './text.js';

/** Opens a file by its path from the folder of the file that the user gave. */
export type OpenSibling = (path: string) => Scanner | undefined;

/** A scanner over a file's content, unpacked and with one byte to each ASCII character. */
export function openSource(bytes: Uint8Array, name: string): Scanner {
  if (bytes.length > FILE_LIMITS.bytes) {
    throw new TooLargeError(
      `${name} has more than ${counted(FILE_LIMITS.bytes, 'byte')}, which is the limit. Use a coarser mesh, or a binary format.`,
    );
  }
  const isGzip = bytes[0] === 0x1f && bytes[1] === 0x8b;
  const content = narrowText(isGzip ? gunzip(bytes, name) : bytes, name);
  return new Scanner(content, name);
}

export function baseName(path: string): string {
  return path.slice(Math.max(path.lastIndexOf('/'), path.lastIndexOf('\\')) + 1);
}

/** Follows the files that a Nastran or Abaqus deck includes, within limits that also end any circle. */
export class Includes {
  private depth = 0;
  private count = 0;
  private bytes = 0;

  constructor(private readonly openSibling: OpenSibling) {}

  read<Result>(from: Scanner, path: string, read: (included: Scanner) => Result): Result {
    const limit =
      (this.depth === FILE_LIMITS.includeDepth && `${FILE_LIMITS.includeDepth} on the depth of included files`) ||
      (++this.count > FILE_LIMITS.includedFiles && counted(FILE_LIMITS.includedFiles, 'included file')) ||
      (this.bytes > FILE_LIMITS.bytes && `${counted(FILE_LIMITS.bytes, 'byte')} in included files`);
    if (limit) {
      from.fail(
        `including ${quoted(path)} passes the limit of ${limit}. Does a file include itself? Export the mesh as one file.`,
      );
    }
    // Only the mesh's own folder is opened, so that a file from a stranger cannot read others into a message.
    const relative = path.replaceAll('\\', '/');
    const isInside = !/^\/|^\w:|(^|\/)\.\.(\/|$)|\p{Cc}/u.test(relative);
    const included =
      (isInside ? this.openSibling(relative) : undefined) ??
      (/^\.*$|\p{Cc}/u.test(baseName(path)) ? undefined : this.openSibling(baseName(path))) ??
      from.fail(`the included file ${quoted(path)} was not found. Put it in the mesh's folder.`);
    this.bytes += included.bytes.length;
    this.depth++;
    const result = read(included);
    this.depth--;
    return result;
  }
}
