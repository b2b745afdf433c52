-- Sets Neovim up with the lines that the manual gives, and edits a grammar with the `wgram` on the PATH.

local PATIENCE_MS = 60000

---@param what string
---@param holds fun(): boolean
local function await(what, holds)
  assert(vim.wait(PATIENCE_MS, holds, 10), "gave up waiting for " .. what)
end

---@param number integer
---@return string
local function line(number)
  return vim.fn.getline(number)
end

---@param text string
local function go_to(text)
  vim.fn.cursor(1, 1)
  assert(vim.fn.search(text, "c") > 0, text)
end

local manual = table.concat(vim.fn.readfile(arg[1]), "\n")
assert(load(manual:match("```lua\n(.-)```")))()

local folder = vim.fn.tempname()
vim.fn.mkdir(folder)
vim.env.XDG_CACHE_HOME = folder
vim.fn.writefile({ "stars: .", 'N i stars: "*", N stars.' }, folder .. "/stars.wg")
vim.fn.writefile({
  'use "stars.wg".',
  "use std::real.",
  "N::EMPTY;N i.",
  'pub fn f(N) -> String: "é𝄞", N i strs.',
  "pub fn g(REAL1) -> REAL: root of REAL1 is REAL.",
}, folder .. "/main.wg")
vim.o.swapfile = false
vim.cmd.edit(folder .. "/main.wg")

await("a diagnostic", function() return #vim.diagnostic.get(0) > 0 end)
local fault = vim.diagnostic.get(0)[1]
assert(fault.code == "blind_alleys" and line(4):sub(fault.col + 1, fault.end_col) == "N i strs", vim.inspect(fault))

go_to("strs")
vim.lsp.buf.code_action({ apply = true, filter = function(action) return action.isPreferred end })
await("the quick fix", function() return #vim.diagnostic.get(0) == 0 end)
assert(line(4) == 'pub fn f(N) -> String: "é𝄞", N i stars.', line(4))

vim.lsp.buf.format({ timeout_ms = PATIENCE_MS })
assert(line(3) == "N :: EMPTY; N i.", line(3))

await("semantic tokens", function()
  local tokens = vim.lsp.semantic_tokens.get_at_pos(0, 2, 5) or {}
  return #tokens == 1 and tokens[1].type == "type" and tokens[1].end_col == 10
end)

go_to("N ::")
vim.lsp.buf.rename("COUNT")
await("the renaming", function() return line(3) == "COUNT :: EMPTY; COUNT i." end)

go_to("i stars")
vim.lsp.buf.definition()
await("the head", function() return vim.fn.expand("%:t") == "stars.wg" end)
assert(vim.api.nvim_get_current_line() == 'COUNT i stars: "*", COUNT stars.')

vim.cmd.buffer("main.wg")
go_to("root of")
vim.lsp.buf.definition()
await("the library", function() return vim.fn.expand("%:t") == "real.wg" end)
assert(vim.startswith(vim.api.nvim_get_current_line(), "root of REAL1 is REAL:"))

local client = vim.lsp.get_clients()[1]
client:stop()
await("the server to end", function() return #vim.lsp.get_clients() == 0 end)
io.write("Neovim: diagnostics, quick fix, formatting, tokens, renaming and definitions all work\n")
