// Amounts as people type them, with either decimal mark.

/**
 * What a text would be if its mark set off thousands, where someone may have meant that.
 * The pages write 1,000 for a thousand. A point is in doubt only if so much can be spent.
 * @param {string} text @param {number} most
 */
function asThousands(text, most) {
  const value = /^[1-9]\d{0,2}[.,]\d{3}$/.test(text) ? Number(text.replace(/[.,]/, "")) : 0;
  return text.includes(",") || value <= most ? value : 0;
}

/** A text that readAmount takes for this value. @param {number} value @param {number} most that can be spent */
export function writeAmount(value, most) {
  const text = String(value || "");
  return asThousands(text, most) ? `${text}0` : text;
}

/**
 * @param {string} typed @param {number} most that can be spent
 * @returns {{value: number, problem: string}} the value is 0 if there is a problem
 */
export function readAmount(typed, most) {
  const text = typed.trim();
  const value = Number(text.replace(",", "."));
  if (!/^((\d+[.,]?\d*|[.,]\d+)(e[+-]?\d+)?)?$/.test(text) || !Number.isFinite(value)) {
    return { value: 0, problem: "type an amount of 0 or more, such as 0.5 or 0,5" };
  }
  const other = asThousands(text, most);
  return other ? { value: 0, problem: `${text} can be read in two ways, so type ${writeAmount(value, most)} or ${other}` } : { value, problem: "" };
}
