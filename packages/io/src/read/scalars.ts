/** How one kind of number is stored in a binary file. */
export interface Scalar {
  readonly bytes: number;
  readonly integer: boolean;
  read(view: DataView, at: number, littleEndian: boolean): number;
}

const whole = (bytes: number, read: Scalar['read']): Scalar => ({ bytes, integer: true, read });

export const SCALARS = {
  Int8: whole(1, (view, at) => view.getInt8(at)),
  UInt8: whole(1, (view, at) => view.getUint8(at)),
  Int16: whole(2, (view, at, little) => view.getInt16(at, little)),
  UInt16: whole(2, (view, at, little) => view.getUint16(at, little)),
  Int32: whole(4, (view, at, little) => view.getInt32(at, little)),
  UInt32: whole(4, (view, at, little) => view.getUint32(at, little)),
  Int64: whole(8, (view, at, little) => Number(view.getBigInt64(at, little))),
  UInt64: whole(8, (view, at, little) => Number(view.getBigUint64(at, little))),
  Float32: { bytes: 4, integer: false, read: (view, at, little) => view.getFloat32(at, little) },
  Float64: { bytes: 8, integer: false, read: (view, at, little) => view.getFloat64(at, little) },
} satisfies Record<string, Scalar>;

export function viewOf(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
}

/** All the numbers in `bytes`. */
export function unpack(bytes: Uint8Array, scalar: Scalar, littleEndian: boolean): Float64Array {
  const view = viewOf(bytes);
  const values = new Float64Array(Math.floor(bytes.length / scalar.bytes));
  for (let i = 0; i < values.length; i++) values[i] = scalar.read(view, i * scalar.bytes, littleEndian);
  return values;
}
