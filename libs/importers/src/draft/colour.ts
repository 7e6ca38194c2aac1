export function fraction(value: number): number {
  return value > 0 ? Math.min(value, 1) : 0;
}

export function srgbToLinear(value: number): number {
  const level = fraction(value);
  return level <= 0.04045 ? level / 12.92 : ((level + 0.055) / 1.055) ** 2.4;
}

/** The roughness whose highlight is about as wide as that of a Phong exponent. */
export function roughnessOfExponent(exponent: number): number {
  return (2 / (Math.max(exponent, 0) + 2)) ** 0.25;
}
