import { InputError } from '@partita/diagnostics';
import { Marcher } from '../march/marcher.ts';
import { type MarchOptions, typicalStep } from '../march/options.ts';
import type { Opening, Snapshot, Stepper } from '../march/stepper.ts';
import type { Coupling } from './coupling.ts';

function stepperOf(coupling: Coupling): Stepper {
  return {
    order: coupling.order,
    step: (t, dt) => coupling.step(t, dt),
    estimate: (_t, dt, _u, error) => coupling.estimate(dt, error),
    accept: (dt) => coupling.accept(dt),
    save(snapshot) {
      for (const part of [coupling, coupling.memory]) part.save(snapshot);
    },
    restore(snapshot) {
      for (const part of [coupling, coupling.memory]) part.restore(snapshot);
    },
  };
}

/** Until the states show a course to judge errors by, each automatic step is checked by two halves. */
function openingOf(coupling: Coupling): Opening {
  const { space, state } = coupling;
  const inHalves = space.create();
  const stepper: Stepper = {
    order: 1,
    step(t, dt) {
      const start = { numbers: {}, vectors: {} };
      coupling.save(start);
      try {
        coupling.advance(t, dt / 2);
        coupling.step(t + dt / 2, dt / 2);
        space.copy(inHalves, state);
      } finally {
        coupling.restore(start);
      }
      coupling.step(t, dt);
    },
    estimate: (_t, _dt, u, error) => space.combine(error, [2, u], [-2, inHalves]),
  };
  return { stepper, steps: coupling.order };
}

/** Carries a coupling through time. A step whose solves or sweeps fail is retried shorter, also if the steps are given. */
export class CoupledMarcher extends Marcher {
  private readonly typicalStep: number;
  private isSettled = false;

  constructor(
    private readonly coupling: Coupling,
    options: MarchOptions,
  ) {
    super(
      coupling,
      coupling.state,
      stepperOf(coupling),
      { ...options, retry: true },
      options.step === undefined ? openingOf(coupling) : undefined,
    );
    const [unmet] = coupling.inputs;
    if (unmet) throw new InputError(`no participant has the field '${unmet.field}'`);
    this.typicalStep = typicalStep(options);
  }

  /** Finds the initial values of fields without a time derivative, unless that is done. The first step does so too. */
  settle(): void {
    if (!this.isSettled) this.coupling.settle(this.time, this.typicalStep);
    this.isSettled = true;
  }

  override advance(limit?: number): void {
    this.settle();
    super.advance(limit);
  }

  override save(): Snapshot {
    this.settle();
    return super.save();
  }

  override restore(snapshot: Snapshot): void {
    super.restore(snapshot);
    this.isSettled = true;
  }
}
