// What the benchmark prints: Markdown tables.

/** @typedef {[what: string, value: number, sense?: "≤" | "≥", target?: number]} Finding */

/**
 * Numbers get three digits, and what is missing gets a dash.
 * @param {(string | number | undefined)[]} cells
 */
export function printRow(cells) {
  const shown = cells.map((cell) => (typeof cell === "number" ? Number(cell.toPrecision(3)) : (cell ?? "–")));
  console.log(`| ${shown.join(" | ")} |`);
}

/** @param {string[]} titles */
export function printHead(titles) {
  console.log(`\n| ${titles.join(" | ")} |\n|${"---|".repeat(titles.length)}`);
}

/** @param {Finding[]} findings */
export function printFindings(findings) {
  printHead(["what", "measured", "target", ""]);
  for (const [what, value, sense, target] of findings) {
    if (target === undefined) {
      printRow([what, value, "", ""]);
    } else {
      const isMet = sense === "≤" ? value <= target : value >= target;
      printRow([what, value, `${sense} ${target}`, isMet ? "met" : "**missed**"]);
    }
  }
}
