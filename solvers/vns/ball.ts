// The ball of (59). It is rarely active, so this is plain JavaScript.

/**
 * The root ξ of Ψ, given the squared row norms of the unconstrained maximiser. Row i then shrinks
 * by dᵢ²/(dᵢ² + ξ). Newton's method on 1/‖v(ξ)‖ rises to the root monotonically (Moré and Sorensen).
 */
export function ballMultiplier(
  diagonal: Float64Array,
  rowSquares: Float64Array,
  radius: number,
): number {
  let xi = 0;
  for (let step = 0; step < 100; step++) {
    let square = 0;
    let slope = 0;
    for (let i = 0; i < diagonal.length; i++) {
      const d2 = diagonal[i]! ** 2;
      const term = rowSquares[i]! * (d2 / (d2 + xi)) ** 2;
      square += term;
      slope += term / (d2 + xi);
    }
    const increase = (square / slope) * (Math.sqrt(square) / radius - 1);
    if (!(increase > Number.EPSILON * xi)) break;
    xi += increase;
  }
  return xi;
}

/** How much the ball raises the minimum of (59). */
export function ballSurcharge(
  diagonal: Float64Array,
  rowSquares: Float64Array,
  radius: number,
): number {
  const xi = ballMultiplier(diagonal, rowSquares, radius);
  let total = -radius * radius;
  for (let i = 0; i < diagonal.length; i++) {
    const d2 = diagonal[i]! ** 2;
    total += (rowSquares[i]! * d2) / (d2 + xi);
  }
  return (xi * total) / 2;
}
