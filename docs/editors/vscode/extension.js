// Starts `setl --lsp`, and gives a classic file that dialect's colours.
const vscode = require('vscode');
const {LanguageClient} = require('vscode-languageclient/node');

const CLASSIC = /dialect: *classic|\bdefinef\b/i;
let client;

async function stop() {
  if (client?.isRunning()) await client.stop();
}

async function start() {
  await stop();
  const settings = vscode.workspace.getConfiguration('setl');
  const command = settings.get('command');
  const server = {command, args: ['--lsp', ...settings.get('options')]};
  const documentSelector = ['setl', 'setlclassic'].flatMap(
      (language) => ['file', 'untitled'].map((scheme) => ({language, scheme})));
  client = new LanguageClient('setl', 'SETL', server, {documentSelector});
  await client.start().catch(() => vscode.window.showErrorMessage(
      `Cannot start '${command} --lsp'. Put setl on PATH, or name it in the setting setl.command.`));
}

// Only once for each file, so that the user can correct a wrong guess.
const guessed = new Set();

function guessDialect(document) {
  const uri = document.uri.toString();
  if (document.languageId !== 'setl' || guessed.has(uri) || !CLASSIC.test(document.getText())) return;
  guessed.add(uri);
  vscode.languages.setTextDocumentLanguage(document, 'setlclassic');
}

function activate(context) {
  vscode.workspace.textDocuments.forEach(guessDialect);
  context.subscriptions.push(
      vscode.workspace.onDidOpenTextDocument(guessDialect),
      vscode.workspace.onDidChangeConfiguration((change) => change.affectsConfiguration('setl') && start()),
      vscode.commands.registerCommand('setl.restart', start));
  return start();
}

module.exports = {activate, deactivate: stop};
