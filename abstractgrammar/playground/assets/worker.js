// Runs Python away from the page, so that the page stays alive and can end it.
let pyodide, answerer;

async function start({ home, archive, packages }) {
  const fetching = fetch(archive);
  const { loadPyodide } = await import(`${home}pyodide.mjs`);
  pyodide = await loadPyodide({ indexURL: home, packageBaseUrl: home });
  const response = await fetching;
  if (!response.ok) throw new Error(`${archive} is missing`);
  pyodide.unpackArchive(await response.arrayBuffer(), "zip", { extractDir: "/playground" });
  if (packages.length) await pyodide.loadPackage(packages);
  answerer = pyodide.runPython(`
import sys, time
sys.path.insert(0, "/playground")
time.thread_time = time.monotonic  # Pyodide lacks it, and a worker is one thread
sys.dont_write_bytecode = True
sys.set_int_max_str_digits(0)
from abstractgrammar.files.registry import formalisms
from abstractgrammar.playground.answers import Answerer
formalisms()
Answerer()
`);
}

self.onmessage = async ({ data }) => {
  try {
    if (data.start) self.postMessage({ started: await start(data.start) });
    else self.postMessage({ answer: JSON.parse(answerer.answer_json(data.question)) });
  } catch (error) {
    self.postMessage({ failure: String(error?.message ?? error) });
  }
};
