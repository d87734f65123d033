/** A built-in class whose instances are stored as one text. */
interface Leaf {
  readonly kind: string;
  readonly prototype: object;
  write(value: never): string;
  read(text: string): object;
}

function leaf<T extends object>(
  type: { name: string; prototype: T },
  write: (value: T) => string,
  read: (text: string) => T,
): Leaf {
  return { kind: type.name, prototype: type.prototype, write, read };
}

const toBase64 = ({ buffer, byteOffset, byteLength }: ArrayBufferView): string =>
  Buffer.from(buffer, byteOffset, byteLength).toString('base64');
const fromBase64 = (text: string): ArrayBuffer => new Uint8Array(Buffer.from(text, 'base64')).buffer;

const TYPED_ARRAYS: {
  name: string;
  prototype: ArrayBufferView;
  new (bytes: ArrayBuffer): ArrayBufferView;
}[] = [
  Int8Array,
  Uint8Array,
  Uint8ClampedArray,
  Int16Array,
  Uint16Array,
  Int32Array,
  Uint32Array,
  Float32Array,
  Float64Array,
  BigInt64Array,
  BigUint64Array,
];

const LEAVES: readonly Leaf[] = [
  leaf(
    Date,
    (date) => String(date.getTime()),
    (text) => new Date(Number(text)),
  ),
  leaf(RegExp, String, (text) => {
    const end = text.lastIndexOf('/');
    return new RegExp(text.slice(1, end), text.slice(end + 1));
  }),
  leaf(URL, String, (text) => new URL(text)),
  leaf(
    ArrayBuffer,
    (bytes) => toBase64(new Uint8Array(bytes)),
    (text) => fromBase64(text),
  ),
  leaf<Buffer>({ name: 'Buffer', prototype: Buffer.prototype as Buffer }, toBase64, (text) =>
    Buffer.from(text, 'base64'),
  ),
  ...TYPED_ARRAYS.map((type) => leaf(type, toBase64, (text) => new type(fromBase64(text)))),
];

export const LEAF_BY_PROTOTYPE = new Map(LEAVES.map((each) => [each.prototype, each]));
export const LEAF_BY_KIND = new Map(LEAVES.map((each) => [each.kind, each]));
