// Tokenises files as VS Code would. Usage: node grammars_tokens.js EXTENSION FILE...
// Prints, for each file, its tokens as [text, innermost scope] and whether every rule was closed.
const fs = require("fs");
const path = require("path");
const oniguruma = require("vscode-oniguruma");
const textmate = require("vscode-textmate");

const [folder, ...files] = process.argv.slice(2);
const { grammars, languages } = require(path.resolve(folder, "package.json")).contributes;

async function tokenise(registry, file) {
    const language = languages.find((each) => each.extensions.includes(path.extname(file)));
    const { scopeName } = grammars.find((each) => each.language === language.id);
    const grammar = await registry.loadGrammar(scopeName);
    const tokens = [];
    let stack = textmate.INITIAL;
    for (const line of fs.readFileSync(file, "utf8").split(/\r?\n/)) {
        const result = grammar.tokenizeLine(line, stack);
        for (const token of result.tokens)
            tokens.push([line.slice(token.startIndex, token.endIndex).trim(), token.scopes.at(-1)]);
        stack = result.ruleStack;
    }
    return { tokens, closed: stack.depth === 1 };
}

async function main() {
    await oniguruma.loadWASM(fs.readFileSync(require.resolve("vscode-oniguruma/release/onig.wasm")));
    const registry = new textmate.Registry({
        onigLib: Promise.resolve(oniguruma),
        loadGrammar: async (scope) => {
            const file = path.join(folder, grammars.find((each) => each.scopeName === scope).path);
            return textmate.parseRawGrammar(fs.readFileSync(file, "utf8"), file);
        },
    });
    const results = [];
    for (const file of files) results.push(await tokenise(registry, file));
    console.log(JSON.stringify(results));
}

main();
