// Starts `lrbuild lsp`, and starts it again when a setting changes.

const vscode = require("vscode");
const { LanguageClient } = require("vscode-languageclient/node");

/** @type {LanguageClient | undefined} */
let client;

/** @returns {Promise<void>} */
async function start() {
  const settings = vscode.workspace.getConfiguration("lrbuild");
  const command = settings.get("path", "lrbuild");
  client = new LanguageClient(
    "lrbuild",
    { command, args: ["lsp"] },
    {
      documentSelector: [{ language: "lr" }, { scheme: "file", pattern: "**/*.{y,yy,lalrpop}" }],
      initializationOptions: { features: settings.get("features", []) },
    },
  );
  try {
    await client.start();
  } catch {
    vscode.window.showErrorMessage(`Cannot run \`${command} lsp\`. Install lrbuild with the feature \`cli\`, or set \`lrbuild.path\`.`);
  }
}

/** @returns {Promise<void>} */
async function deactivate() {
  if (client?.isRunning()) await client.stop();
}

/**
 * @param {vscode.ExtensionContext} context
 * @returns {Promise<void>}
 */
function activate(context) {
  const watcher = vscode.workspace.createFileSystemWatcher("**/*.lr");
  /** @type {(type: number) => (uri: vscode.Uri) => void} */
  const tell = (type) => (uri) => {
    if (client?.isRunning()) client.sendNotification("workspace/didChangeWatchedFiles", { changes: [{ uri: uri.toString(), type }] });
  };
  context.subscriptions.push(
    watcher,
    watcher.onDidCreate(tell(1)),
    watcher.onDidChange(tell(2)),
    watcher.onDidDelete(tell(3)),
    vscode.workspace.onDidChangeConfiguration((change) => change.affectsConfiguration("lrbuild") && deactivate().then(start)),
  );
  return start();
}

module.exports = { activate, deactivate };
