// What the page asks of the server. The server's answers to `GET /next` are packets.

export type Command =
  | { readonly kind: 'play' | 'pause' | 'step' | 'restart' }
  | { readonly kind: 'set'; readonly name: string; readonly value: number }
  | { readonly kind: 'apply' | 'save'; readonly text?: string }
  | {
      readonly kind: 'paint';
      readonly field: string;
      readonly value: number;
      readonly radius: number;
      readonly points: readonly (readonly number[])[];
    };

/** Why a command was refused, and where in the model's text the cause lies. */
export interface Problem {
  readonly message: string;
  readonly line?: number;
  readonly column?: number;
}

export interface Answer {
  readonly problem?: Problem;
}
