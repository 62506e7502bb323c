// Keeps a student's work: saved just after each change, by one tab only, and kept from a new edition.

const DELAY = 300; // ms after the last change
const keepers = new WeakMap();

export function keeper(context) {
  if (!keepers.has(context)) keepers.set(context, new Keeper(context));
  return keepers.get(context);
}

class Keeper {
  elsewhere = false; // another tab had this file first
  #context;
  #queue;

  constructor(context) {
    this.#context = context;
    this.#queue = new Promise((decided) => {
      if (!navigator.locks) return decided();
      navigator.locks.request(new URL(context.path, import.meta.url).href, { ifAvailable: true }, (lock) => {
        this.elsewhere = !lock;
        decided();
        return lock && new Promise((release) => context.disposed.connect(() => release()));
      });
    });
    let timer;
    context.model.contentChanged.connect(() => {
      clearTimeout(timer);
      timer = setTimeout(() => this.save(), DELAY);
    });
    this.save();
  }

  // One at a time, or Jupyter takes our last save for someone else's. It reports a failure itself.
  save() {
    const context = this.#context;
    const wanted = () => !this.elsewhere && !context.isDisposed && context.model.dirty;
    return (this.#queue = this.#queue.then(() => wanted() && context.save()).catch(console.warn));
  }

  download() {
    const href = URL.createObjectURL(new Blob([this.#context.model.toString()]));
    Object.assign(document.createElement("a"), { href, download: this.#context.path.split("/").pop() }).click();
  }

  // Under another name, the saved copy no longer hides the site's file.
  async setAside(contents) {
    const { path } = this.#context;
    await this.save();
    for (let number = 1; ; number++) {
      const name = path.replace(/\.ipynb$/, `-mine-${number}.ipynb`);
      const free = await contents.get(name, { content: false }).then(() => false, () => true);
      if (free) return contents.rename(path, name);
    }
  }
}
