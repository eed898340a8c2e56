// Save a file once at a time. On a slow device an automatic save can begin before the last has
// ended, and JupyterLab then warns that someone else has changed the file.
while (!window.jupyterapp) await new Promise((resume) => setTimeout(resume, 100));
const { shell } = window.jupyterapp;
const queued = new WeakSet();

function queueSaves() {
  const context = shell.currentWidget?.context;
  if (!context || queued.has(context)) return;
  queued.add(context);
  const save = context.save.bind(context);
  let last = Promise.resolve();
  context.save = () => (last = last.then(save, save));
}

shell.currentChanged.connect(queueSaves);
queueSaves();
