// The system's MPI library, through koffi. Open MPI's handles are addresses, and those of MPICH and its kin are integers.
import { InputError } from '@partita/diagnostics';
import type { LibraryHandle } from 'koffi';

export type Handle = number | bigint;
type Call = (...values: (Handle | ArrayBufferView | null)[]) => number;

/** In these, H stands for a handle, i for an integer and * for an address. */
const SIGNATURES = {
  Init_thread: '**i*',
  Finalize: '',
  Abort: 'Hi',
  Comm_rank: 'H*',
  Comm_size: 'H*',
  Comm_dup: 'H*',
  Isend: '*iHiiH*',
  Irecv: '*iHiiH*',
  Iallreduce: '**iHHH*',
  Ialltoall: '*iH*iHH*',
  Ibcast: '*iHiH*',
  Test: '***',
  Cancel: '*',
};

type Constants = Record<'world' | 'byte' | 'double' | 'sum' | 'max', Handle>;

export interface Library extends Record<keyof typeof SIGNATURES, Call>, Constants {
  /** What stands for no status, and for any sender. */
  readonly noStatus: bigint;
  readonly anySource: number;
  /** Room for a handle that a call gives back. */
  slot(): Int32Array | BigUint64Array;
}

const OPEN_MPI = ['libmpi.so.40', 'libmpi.40.dylib'];
const MPICH = ['libmpich.so.12', 'libmpi.so.12', 'libmpi_cray.so.12', 'libmpi.12.dylib'];
const UNVERSIONED = ['libmpi.so', '/opt/homebrew/lib/libmpi.dylib', '/usr/local/lib/libmpi.dylib'];
const MPICH_CONSTANTS = { world: 0x44000000, byte: 0x4c00010d, double: 0x4c00080b, sum: 0x58000003, max: 0x58000001 };
export const LIBRARY_VARIABLE = 'PARTITA_MPI_LIBRARY';

/** The launcher's own kind comes first: under another's, every process would take itself for the only one. */
function candidates({ env } = process): string[] {
  const given = env[LIBRARY_VARIABLE];
  if (given) return [given];
  const isMpich = env.PMI_SIZE !== undefined && env.OMPI_COMM_WORLD_SIZE === undefined;
  return [...(isMpich ? [...MPICH, ...OPEN_MPI] : [...OPEN_MPI, ...MPICH]), ...UNVERSIONED];
}

function tryTo<Value>(action: () => Value): Value | undefined {
  try {
    return action();
  } catch {
    return undefined;
  }
}

export async function loadLibrary(): Promise<Library> {
  const { default: koffi } = await import('koffi').catch(() => {
    throw new InputError("MPI needs the optional package koffi; install it beside Partita with 'npm install koffi'");
  });
  let found: LibraryHandle | undefined;
  // Open MPI's plug-ins look its symbols up globally.
  for (const name of candidates()) found ??= tryTo(() => koffi.load(name, { global: true }));
  const library = found;
  if (!library || !tryTo(() => library.symbol('MPI_Iallreduce'))) {
    throw new InputError(
      `no MPI library was found (tried ${candidates().join(', ')}). Install Open MPI or MPICH, as with 'apt install ` +
        `openmpi-bin', or load your cluster's MPI module, or set ${LIBRARY_VARIABLE} to the library's path`,
    );
  }
  const address = (name: string): bigint => koffi.address(library.symbol(`ompi_mpi_${name}`));
  const open = tryTo(() => ({
    world: address('comm_world'),
    byte: address('byte'),
    double: address('double'),
    sum: address('op_sum'),
    max: address('op_max'),
  }));
  const types: Record<string, string> = { H: open ? 'uintptr_t' : 'int', i: 'int', '*': 'void *' };
  const calls = Object.entries(SIGNATURES).map(([name, signature]) => {
    const parameters = Array.from(signature, (letter) => types[letter]);
    return [name, library.func(`MPI_${name}`, 'int', parameters)];
  });
  return {
    ...(Object.fromEntries(calls) as Record<keyof typeof SIGNATURES, Call>),
    ...(open ?? MPICH_CONSTANTS),
    noStatus: open ? 0n : 1n,
    anySource: open ? -1 : -2,
    slot: () => (open ? new BigUint64Array(new ArrayBuffer(8)) : new Int32Array(new ArrayBuffer(4))),
  };
}
