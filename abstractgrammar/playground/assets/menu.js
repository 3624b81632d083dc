// The menu of examples and of earlier work.
import { byId, element } from "./elements.js";
import { drafts } from "./keeping.js";

export function fillMenu(settings) {
  const group = (label, options) => Object.assign(element("optgroup", ...options), { label, hidden: !options.length });
  const earlier = drafts().map(({ id, time, state: kept }) => {
    const when = new Date(time).toLocaleString([], { dateStyle: "short", timeStyle: "medium" });
    const title = kept?.exercise ? kept.task : kept?.source === "python" ? kept.pythonSentence : kept?.sentence;
    return new Option(`${when}: ${String(title).slice(0, 40)}`, `draft:${id}`);
  });
  if (earlier.length) earlier.push(new Option("Forget all earlier work…", "forget"));
  const examples = settings.examples.map(({ name, description }) => new Option(`${name}: ${description}`, name));
  const chosen = byId("open").value;
  byId("open").replaceChildren(
    new Option("Examples and earlier work…", ""),
    group("Examples", examples),
    group("Exercises", settings.exercises.map(({ name }) => new Option(name.replace(":", ": "), name))),
    group("Your earlier work", earlier),
  );
  byId("open").value = chosen;
  if (byId("open").selectedIndex < 0) byId("open").value = "";
}
