const encoder = new TextEncoder();

export function joinBytes(chunks: Uint8Array[]): Uint8Array {
  const joined = new Uint8Array(chunks.reduce((sum, chunk) => sum + chunk.length, 0));
  let at = 0;
  for (const chunk of chunks) {
    joined.set(chunk, at);
    at += chunk.length;
  }
  return joined;
}

/** Collects a file in pieces, so that it never has to fit in one string. */
export class ByteSink {
  private readonly chunks: Uint8Array[] = [];
  private pending = '';

  line(text: string): void {
    this.pending += `${text}\n`;
    if (this.pending.length > 2 ** 16) this.flush();
  }

  append(bytes: Uint8Array): void {
    this.flush();
    this.chunks.push(bytes);
  }

  finish(): Uint8Array {
    this.flush();
    return joinBytes(this.chunks);
  }

  private flush(): void {
    this.chunks.push(encoder.encode(this.pending));
    this.pending = '';
  }
}
