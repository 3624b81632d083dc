// Keeps one worker busy with the first question whose answer is out of date.
const LEAST_PATIENCE = 3000; // ms

const address = (path) => new URL(path, location.href).href;

export class Runner {
  #worker = null;
  #isStarted = false;
  #asked = null; // the [topic, question] that the worker is at
  #wanted = new Map();
  #answered = new Map();
  #impatience = null;
  // Work that nobody wants any more may go on for as long as it takes to start afresh.
  #patience = LEAST_PATIENCE;
  #startedAt = 0;
  packages = [];

  constructor(home, { onAnswer, onStatus, onFailure }) {
    Object.assign(this, { home, onAnswer, onStatus, onFailure });
  }

  /** Takes a Map from each topic to its question, the most urgent first. */
  want(questions) {
    this.#wanted = questions;
    for (const topic of this.#answered.keys()) if (!questions.has(topic)) this.#answered.delete(topic);
    clearTimeout(this.#impatience);
    if (this.#asked && this.#pending()[0]?.[1] !== this.#asked[1]) {
      this.#impatience = setTimeout(() => this.#restart(), this.#patience);
    }
    this.#advance();
  }

  hasAnswered(topic, question) {
    return this.#answered.get(topic) === question;
  }

  /** Has a topic answered again, though its question is the same. */
  forget(topic) {
    this.#answered.delete(topic);
  }

  /** Ends the work. Nothing more is done until `want` is called. */
  stop() {
    this.#end();
    const topics = this.#pending().map(([topic]) => topic);
    for (const topic of topics) this.#answered.delete(topic);
    this.onStatus("stopped", topics);
  }

  /** Starts Python afresh, with no question. */
  reset() {
    this.#wanted = new Map();
    this.#answered.clear();
    this.#restart();
  }

  /** Starts Python afresh, with one more of Pyodide's packages. */
  load(name) {
    this.packages.push(name);
    this.#answered.clear();
    this.#restart();
  }

  #end() {
    clearTimeout(this.#impatience);
    this.#worker?.terminate();
    this.#worker = this.#asked = null;
    this.#isStarted = false;
  }

  #restart() {
    this.#end();
    this.#advance();
  }

  #pending() {
    return [...this.#wanted].filter(([topic, question]) => this.#answered.get(topic) !== question);
  }

  #advance() {
    if (!this.#worker) this.#start();
    const pending = this.#pending();
    if (this.#isStarted && !this.#asked && pending.length) {
      this.#asked = pending[0];
      this.#worker.postMessage({ question: this.#asked[1] });
    }
    const status = !this.#isStarted ? "loading" : this.#asked ? "working" : "ready";
    this.onStatus(status, pending.map(([topic]) => topic));
  }

  #start() {
    this.#startedAt = performance.now();
    // A worker made of a blob is bound by the page's policy on requests, whatever the web host.
    const source = `import ${JSON.stringify(address("worker.js"))};`;
    this.script ??= URL.createObjectURL(new Blob([source], { type: "text/javascript" }));
    const worker = (this.#worker = new Worker(this.script, { type: "module" }));
    worker.onmessage = ({ data }) => worker === this.#worker && this.#receive(data);
    worker.onerror = (event) => worker.onmessage({ data: { failure: event.message ?? "worker.js did not load" } });
    worker.postMessage({
      start: { home: address(this.home), archive: address("python.zip"), packages: this.packages },
    });
  }

  #receive(data) {
    if ("failure" in data) {
      const what = this.#isStarted ? "Python gave up" : "Python could not be loaded";
      this.stop();
      this.onFailure(`${what}: ${data.failure}`);
      return;
    }
    clearTimeout(this.#impatience);
    const [topic, question] = this.#asked ?? [];
    if (!this.#isStarted) this.#patience = Math.max(LEAST_PATIENCE, performance.now() - this.#startedAt);
    this.#isStarted = true;
    this.#asked = null;
    if (topic && this.#wanted.get(topic) === question) {
      this.#answered.set(topic, question);
      this.onAnswer(topic, data.answer);
    }
    this.#advance();
  }
}
