/** Pieces laid end to end, as an immutable balanced tree: joining, cutting and finding a place take O(log n). */
export type Rope<Piece> = { readonly length: number; readonly height: number } & (
  | { readonly piece: Piece }
  | { readonly left: Rope<Piece>; readonly right: Rope<Piece> }
);

export function leaf<Piece>(piece: Piece, length: number): Rope<Piece> {
  return { piece, length, height: 0 };
}

function pair<Piece>(left: Rope<Piece>, right: Rope<Piece>): Rope<Piece> {
  return { left, right, length: left.length + right.length, height: 1 + Math.max(left.height, right.height) };
}

/** An AVL rotation, for sides whose heights differ by two at most. */
function balanced<Piece>(left: Rope<Piece>, right: Rope<Piece>): Rope<Piece> {
  if (left.height > right.height + 1 && "left" in left) {
    const inner = left.right;
    if (inner.height <= left.left.height || "piece" in inner) return pair(left.left, pair(inner, right));
    return pair(pair(left.left, inner.left), pair(inner.right, right));
  }
  if (right.height > left.height + 1 && "left" in right) {
    const inner = right.left;
    if (inner.height <= right.right.height || "piece" in inner) return pair(pair(left, inner), right.right);
    return pair(pair(left, inner.left), pair(inner.right, right.right));
  }
  return pair(left, right);
}

export function join<Piece>(a: Rope<Piece>, b: Rope<Piece>): Rope<Piece> {
  if (a.length === 0) return b;
  if (b.length === 0) return a;
  if (a.height > b.height + 1 && "left" in a) return balanced(a.left, join(a.right, b));
  if (b.height > a.height + 1 && "left" in b) return balanced(join(a, b.left), b.right);
  return pair(a, b);
}

/** The first `length` places. */
export function head<Piece>(rope: Rope<Piece>, length: number): Rope<Piece> {
  if (length >= rope.length) return rope;
  if ("piece" in rope) return leaf(rope.piece, length);
  return length <= rope.left.length
    ? head(rope.left, length)
    : join(rope.left, head(rope.right, length - rope.left.length));
}

/** The piece at `place`, the offset within it, and how many places it has from there on. */
export function find<Piece>(rope: Rope<Piece>, place: number): { piece: Piece; offset: number; remaining: number } {
  let node = rope;
  let offset = place;
  while ("left" in node) {
    if (offset < node.left.length) node = node.left;
    else {
      offset -= node.left.length;
      node = node.right;
    }
  }
  return { piece: node.piece, offset, remaining: node.length - offset };
}
