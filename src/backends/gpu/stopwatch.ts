import type { Recorder } from './recorder.js';

/** Times work on a device: by its own clock where it offers timestamp queries, else by the wall clock. */
export class Stopwatch {
  readonly clock: 'timestamps' | 'wall';
  private readonly queries?: GPUQuerySet;
  private readonly resolved: GPUBuffer;
  private readonly staging: GPUBuffer;

  constructor(private readonly recorder: Recorder) {
    const { device } = recorder;
    const label = 'timestamps';
    this.clock = device.gpu.features.has('timestamp-query') ? 'timestamps' : 'wall';
    if (this.clock === 'timestamps') this.queries = device.gpu.createQuerySet({ label, type: 'timestamp', count: 2 });
    this.resolved = device.createBuffer(label, 16, 'timestamps');
    this.staging = device.createBuffer(label, 16, 'read-back');
  }

  /** Seconds that the device spends on what `record` asks of it. */
  async time(record: () => void): Promise<number> {
    await this.wait();
    const start = performance.now();
    this.recorder.timestamps = this.queries && { querySet: this.queries, beginningOfPassWriteIndex: 0 };
    record();
    if (this.queries) {
      const timestampWrites = { querySet: this.queries, endOfPassWriteIndex: 1 };
      this.recorder.commands().beginComputePass({ label: 'timestamp', timestampWrites }).end();
      this.recorder.commands().resolveQuerySet(this.queries, 0, 2, this.resolved, 0);
    }
    const nanoseconds = await this.wait();
    // Browsers round timestamps to 0.1 ms, and a card may reset its counter.
    return nanoseconds > 0 ? nanoseconds / 1e9 : (performance.now() - start) / 1e3;
  }

  private async wait(): Promise<number> {
    this.recorder.commands().copyBufferToBuffer(this.resolved, 0, this.staging, 0, 16);
    this.recorder.submit();
    let nanoseconds = 0;
    await this.recorder.device.readBack(this.staging, 16, (data) => {
      const [start, end] = new BigUint64Array(data);
      nanoseconds = Number(end - start);
    });
    return nanoseconds;
  }
}
