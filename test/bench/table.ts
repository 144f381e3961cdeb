/** Prints a table row by row, since each row takes a while to measure. `columns` maps a title to a cell's function. */
export function startTable(title, columns) {
  const titles = Object.keys(columns);
  const print = (name, cells) => {
    const line = cells.map((cell, index) => cell.padStart(Math.max(titles[index].length, 7) + 2)).join('');
    console.log((name.padEnd(24) + line).trimEnd());
  };
  console.log();
  print(title, titles);
  return (name, row) =>
    print(
      name,
      Object.values(columns).map((cell) => cell(row)),
    );
}

/** These give an empty cell for a figure that was not measured. */
export const fixed = (value, digits) => (Number.isFinite(value) ? value.toFixed(digits) : '');
export const times = (ratio) =>
  Number.isFinite(ratio) ? `${ratio.toFixed(ratio < 10 ? 2 : ratio < 100 ? 1 : 0)}x` : '';
