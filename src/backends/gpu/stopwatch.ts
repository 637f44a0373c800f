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
    this.stamp({ beginningOfPassWriteIndex: 0 });
    record();
    this.stamp({ endOfPassWriteIndex: 1 });
    if (this.queries) this.recorder.commands().resolveQuerySet(this.queries, 0, 2, this.resolved, 0);
    const stamped = (await this.wait()) / 1e9;
    const passed = (performance.now() - start) / 1e3;
    // Browsers round timestamps to 0.1 ms, and a driver may skip one or reset its counter.
    return stamped > 0 && stamped < passed ? stamped : passed;
  }

  private stamp(place: Omit<GPUComputePassTimestampWrites, 'querySet'>): void {
    if (!this.queries) return;
    const timestampWrites = { querySet: this.queries, ...place };
    this.recorder.commands().beginComputePass({ label: 'timestamp', timestampWrites }).end();
  }

  /** Nanoseconds between the last two stamps, once the device is idle. */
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
