/** The part of JSON Schema that the model's types turn into. */
export interface Schema {
  readonly $ref?: string;
  readonly definitions?: Readonly<Record<string, Schema>>;
  readonly anyOf?: readonly Schema[];
  readonly type?: string | readonly string[];
  readonly const?: unknown;
  readonly enum?: readonly unknown[];
  readonly properties?: Readonly<Record<string, Schema>>;
  readonly required?: readonly string[];
  readonly additionalProperties?: Schema | boolean;
  readonly items?: Schema | readonly Schema[];
  readonly minItems?: number;
  readonly maxItems?: number;
}

/** The alternatives that `schema` allows, with references followed and unions flattened. */
export function alternativesOf(schema: Schema, root: Schema): Schema[] {
  if (schema.$ref) {
    const name = decodeURIComponent(schema.$ref.slice('#/definitions/'.length));
    return alternativesOf(root.definitions?.[name] ?? {}, root);
  }
  return schema.anyOf?.flatMap((option) => alternativesOf(option, root)) ?? [schema];
}

/** The only values that `schema` allows, if it lists them. */
export function choicesOf(schema: Schema): readonly unknown[] | undefined {
  return 'const' in schema ? [schema.const] : schema.enum;
}

export function typeOf(value: unknown): string {
  return value === null ? 'null' : Array.isArray(value) ? 'array' : typeof value;
}

export function admitsType({ type }: Schema, value: unknown): boolean {
  return type === undefined || [type].flat().includes(typeOf(value));
}
