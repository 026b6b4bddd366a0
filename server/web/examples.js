// The requests in examples/, which are built into the program beside this page.

async function fetchText(path) {
  const response = await fetch(`examples/${path}`);
  if (!response.ok) throw new Error(`examples/${path} gave status ${response.status}`);
  return response.text();
}

export const routeOf = (file) => (file.endsWith(".sets.json") ? "sets" : "retime");

/** A named robot is replaced by its URDF, since this server need not have loaded it. */
async function loadExample(file) {
  let text = await fetchText(file);
  const { id, robot } = JSON.parse(text);
  if (robot && robot.name) {
    const urdf = JSON.stringify(await fetchText(`robots/${robot.name}.urdf`));
    text = text.replace(`"name": "${robot.name}"`, () => `"urdf": ${urdf}`);
  }
  return { file, title: id || file, text };
}

/** A list of {file, title, text}. */
export async function loadExamples() {
  return Promise.all((await fetchText("index.txt")).trim().split("\n").map(loadExample));
}
