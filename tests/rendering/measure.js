// Runs at the end of a page under test, and replaces it with what the browser made of it.
const all = (selector, root = document) => [...root.querySelectorAll(selector)];
const box = (element) => element.getBoundingClientRect();
const faults = [];

if (document.documentElement.scrollWidth > innerWidth) faults.push("the page scrolls sideways");
if (all("script").length > 1) faults.push("the page has a script");
if (performance.getEntriesByType("resource").length) faults.push("the page loads another file");
if (all("merror").length) faults.push("a formula has an error");
for (const row of all(".counts tr")) {
  const cells = [...row.children].map(box);
  if (cells.some((cell) => cell.top !== cells[0].top)) faults.push("a row of counts is stacked");
  if ([...row.children].some((cell) => cell.scrollWidth > cell.clientWidth)) faults.push("a count is cut");
}
if (innerWidth < 560 && all(".formula").some((line) => line.scrollWidth > line.clientWidth + 1)) {
  faults.push("a formula is wider than the phone");
}
for (const fraction of all("mfrac")) {
  const [above, below] = [...fraction.children].map(box);
  if (above.bottom > below.top + 1) faults.push("a fraction is not typeset");
}
for (const picture of all("figure > svg")) {
  const [frame, id] = [box(picture), picture.parentNode.id];
  const texts = all("text", picture).map((text) => [text.textContent, box(text)]);
  texts.filter(([text]) => text).forEach(([text, a], i, shown) => {
    if (a.left < frame.left - 1 || a.right > frame.right + 1) faults.push(`${id}: ${text} is cut`);
    for (const [other, b] of shown.slice(0, i)) {
      const across = Math.min(a.right, b.right) - Math.max(a.left, b.left);
      const down = Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top);
      if (across > 1 && down > 2) faults.push(`${id}: ${text} overlaps ${other}`);
    }
  });
  const drawn = all(":scope > svg > path", picture).map((path) => path.getBBox().width);
  if (!drawn.some((width) => width > 2)) faults.push(`${id}: nothing is drawn`);
}

const result = {
  faults,
  width: innerWidth,
  heading: document.querySelector("h1").textContent,
  figures: all("figure").length,
  formulas: all("math").filter((formula) => box(formula).width > 0).length,
};
const bytes = new TextEncoder().encode(JSON.stringify(result));
top.document.body.textContent = `measured:${bytes.join(",")}:`;
