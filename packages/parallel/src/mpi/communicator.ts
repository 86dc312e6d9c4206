import { deserialize, serialize } from 'node:v8';
import { NumericalError } from '@partita/diagnostics';
import { type Message, pinned, type Ranks } from '../ranks/ranks.ts';
import { Alarm, IN_FLIGHT, type Request } from './alarm.ts';
import type { Handle, Library } from './library.ts';

interface Parcel {
  readonly rank: number;
  readonly values: Float64Array | Uint8Array;
}

function inbox(rank: number, size: number): Parcel {
  return { rank, values: new Uint8Array(new ArrayBuffer(size)) };
}

function packed<Value>(parcels: ReadonlyMap<number, Value>): Parcel[] {
  return Array.from(parcels, ([rank, value]) => ({ rank, values: serialize(value) }));
}

/** The ranks of one run, on channels of its own. All calls are non-blocking, so that waits can hear the alarm. */
export class Communicator implements Ranks {
  readonly alarm: Alarm;
  readonly traffic = { exchanges: 0, messages: 0, bytes: 0, reductions: 0, collectiveBytes: 0 };
  private readonly channel: Handle;
  private readonly requests: Request[] = [];
  /** A value, whether it is NaN, and whether a breakdown is held back. */
  private readonly mine = pinned(3);
  private readonly all = pinned(3);
  private attempts = 0;
  private breakdown?: { readonly attempt: number; readonly message: string };

  constructor(
    private readonly mpi: Library,
    readonly index: number,
    readonly count: number,
  ) {
    const [data, alarms] = [mpi.slot(), mpi.slot()];
    for (const slot of [data, alarms]) mpi.Comm_dup(mpi.world, slot);
    this.channel = data[0];
    this.alarm = new Alarm(mpi, alarms[0], index, count);
  }

  sum(value: number): number {
    return this.reduce(value, this.mpi.sum);
  }

  max(value: number): number {
    return this.reduce(value, this.mpi.max);
  }

  min(value: number): number {
    return -this.max(-value);
  }

  some(holds: boolean): boolean {
    return this.max(Number(holds)) > 0;
  }

  every(holds: boolean): boolean {
    return !this.some(!holds);
  }

  agree(): void {
    this.sum(0);
  }

  sumEach(values: Float64Array): void {
    const [mine, all] = [pinned(values.length), pinned(values.length)];
    mine.set(values);
    this.allReduce(mine, all, this.mpi.sum);
    values.set(all);
  }

  exchange(sent: readonly Message[], received: readonly Message[]): void {
    this.countExchange(sent);
    this.trade(sent, received);
  }

  send<Value>(value: Value, to: number): void {
    const parcel = { rank: to, values: serialize(value) };
    this.countExchange([parcel]);
    this.trade([{ rank: to, values: pinned(1).fill(parcel.values.length) }, parcel], []);
  }

  receive<Value>(from: number): Value {
    const size = pinned(1);
    this.trade([], [{ rank: from, values: size }]);
    const parcel = inbox(from, size[0]);
    this.trade([], [parcel]);
    return deserialize(parcel.values);
  }

  deliver<Value>(parcels: ReadonlyMap<number, Value>): Map<number, Value> {
    const sent = packed(parcels);
    this.countExchange(sent.filter(({ rank }) => rank !== this.index));
    return new Map(this.tradeUnannounced(sent).map(({ rank, values }) => [rank, deserialize(values)]));
  }

  gather<Value>(value: Value): Value[] {
    const received = this.tradeUnannounced(packed(new Map([[0, value]])));
    for (const { values } of received) this.traffic.collectiveBytes += values.byteLength;
    return received.map(({ values }) => deserialize(values));
  }

  broadcast<Value>(value: Value | undefined, from = 0): Value {
    const own = this.index === from ? serialize(value) : undefined;
    const size = this.sum(own?.length ?? 0);
    const bytes = own ?? new Uint8Array(new ArrayBuffer(size));
    this.traffic.collectiveBytes += size;
    this.mpi.Ibcast(bytes, size, this.mpi.byte, from, this.channel, this.request(0));
    this.complete(1, bytes);
    return deserialize(bytes);
  }

  attempt(work: () => void): void {
    const attempt = ++this.attempts;
    if (this.breakdown) return;
    try {
      work();
    } catch (error) {
      if (!(error instanceof NumericalError)) throw error;
      this.breakdown = { attempt, message: error.message };
    }
  }

  private reduce(value: number, operation: Handle): number {
    const { mine, all, breakdown } = this;
    mine[1] = Number(Number.isNaN(value));
    mine[0] = mine[1] ? 0 : value;
    mine[2] = Number(breakdown !== undefined);
    this.allReduce(mine, all, operation);
    this.attempts = 0;
    if (all[2] === 0) return all[1] > 0 ? Number.NaN : all[0];
    this.breakdown = undefined;
    // Later ones may only be the consequence of what the first has passed on.
    const earliest = this.min(breakdown ? breakdown.attempt * this.count + this.index : Number.POSITIVE_INFINITY);
    throw new NumericalError(this.broadcast(breakdown?.message, earliest % this.count));
  }

  private allReduce(mine: Float64Array, all: Float64Array, operation: Handle): void {
    this.traffic.reductions++;
    this.traffic.collectiveBytes += all.byteLength;
    this.mpi.Iallreduce(mine, all, mine.length, this.mpi.double, operation, this.channel, this.request(0));
    this.complete(1, mine, all);
  }

  private countExchange(sent: readonly Parcel[]): void {
    this.traffic.exchanges++;
    this.traffic.messages += sent.length;
    for (const { values } of sent) this.traffic.bytes += values.byteLength;
  }

  /** All ranks first learn, by one number from each, what is coming. */
  private tradeUnannounced(sent: readonly Parcel[]): Parcel[] {
    const { mpi, count } = this;
    const [sizes, expected] = [pinned(count), pinned(count)];
    for (const { rank, values } of sent) sizes[rank] = values.byteLength;
    this.traffic.collectiveBytes += expected.byteLength;
    mpi.Ialltoall(sizes, 1, mpi.double, expected, 1, mpi.double, this.channel, this.request(0));
    this.complete(1, sizes, expected);
    const received = Array.from(expected).flatMap((size, rank) => (size > 0 ? [inbox(rank, size)] : []));
    this.trade(sent, received);
    return received;
  }

  private trade(sent: readonly Parcel[], received: readonly Parcel[]): void {
    const { mpi, channel } = this;
    let posted = 0;
    for (const { rank, values } of received)
      mpi.Irecv(values, values.byteLength, mpi.byte, rank, 0, channel, this.request(posted++));
    for (const { rank, values } of sent)
      mpi.Isend(values, values.byteLength, mpi.byte, rank, 0, channel, this.request(posted++));
    this.complete(posted, sent, received);
  }

  private request(index: number): Request {
    this.requests[index] ??= this.mpi.slot();
    return this.requests[index];
  }

  private complete(requestCount: number, ...buffers: unknown[]): void {
    IN_FLIGHT.push(buffers);
    for (let i = 0; i < requestCount; i++) this.alarm.wait(this.requests[i]);
    IN_FLIGHT.pop();
  }
}
