/** The view that puts a new graph into a file. */

import { Editor, isXml, Viewer } from "./editor.js";
import { UPDATE } from "./examples.js";
import { connect } from "./view.js";

export function startUpdating(): void {
  const changed = (): void => {
    refresh();
  };
  const file = new Editor("file", "Your file", changed);
  const graph = new Editor("graph", "The new graph", changed);
  const patch = Viewer.ofChanges("patch", "Changed lines");
  const review = Viewer.ofChanges("review", "Review");
  const refresh = connect({
    job: "update",
    resultId: "updated",
    editors: [file, graph],
    given: () => ({ file: file.text, graph: graph.text }),
    show(result) {
      patch.text = result?.patch ?? "";
      review.text = result?.review ?? "";
    },
    file: ({ updated }) => ({
      name: file.fileName ?? (isXml(updated) ? "graph.rdf" : "graph.ttl"),
      text: updated,
    }),
  });
  file.text = UPDATE.file;
  graph.text = UPDATE.graph;
}
