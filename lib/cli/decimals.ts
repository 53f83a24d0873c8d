// Numbers as text. V8 prints a whole number several times as fast as one with a fraction.

const FRACTIONS = Array.from({ length: 1000 }, (_, count) => `${count / 1000}`.slice(1));

let lastLarge = { whole: 0, text: '0' };

/** To three places, without trailing zeros. It must not be negative. */
export function decimal(value: number): string {
  const thousandths = Math.round(value * 1000);
  const whole = Math.floor(thousandths / 1000);
  const fraction = FRACTIONS[thousandths - whole * 1000];
  if (whole < 2 ** 30) return whole + fraction;
  // A number this large is a time since 1970, whose whole part is usually the same as last time.
  if (whole !== lastLarge.whole) lastLarge = { whole, text: `${whole}` };
  return lastLarge.text + fraction;
}
