-- The words in which the tests drive Neovim's own client. Runs test.lua, and exits with its verdict.
local PATIENCE = 300000
local published = {}

local function wait_for(what, condition)
  assert(vim.wait(PATIENCE, condition, 5), 'gave up waiting for ' .. what)
end

local function client()
  return assert(vim.lsp.get_client_by_id(1), 'the server has ended')
end

local show = vim.lsp.handlers['textDocument/publishDiagnostics']
vim.lsp.handlers['textDocument/publishDiagnostics'] = function(err, result, ...)
  published[vim.uri_to_fname(result.uri)] = result
  return show(err, result, ...)
end

function same(got, expected)
  if not vim.deep_equal(got, expected) then
    error('got ' .. vim.inspect(got) .. '\nexpected ' .. vim.inspect(expected), 2)
  end
end

function has(text, ...)
  for _, part in ipairs({ ... }) do
    if not (text or ''):find(part, 1, true) then error(vim.inspect(text) .. ' lacks ' .. part, 2) end
  end
end

function open(name)
  vim.cmd('edit ' .. vim.fn.fnameescape(name))
  wait_for('the server', function() return client().initialized end)
end

function text()
  return table.concat(vim.api.nvim_buf_get_lines(0, 0, -1, false), '\n')
end

-- Puts the cursor where the ^ stands in the first stretch of text that is like `place`.
function at(place)
  local before, after = place:match('(.*)%^(.*)')
  local offset = assert(text():find(before .. after, 1, true), 'there is no ' .. place) + #before
  local head = text():sub(1, offset - 1)
  vim.api.nvim_win_set_cursor(0, { select(2, head:gsub('\n', '')) + 1, #head:match('[^\n]*$') })
end

-- Replaces some text in one line, as an edit that is not saved.
function change(old, new)
  at('^' .. old)
  local row, column = unpack(vim.api.nvim_win_get_cursor(0))
  vim.api.nvim_buf_set_text(0, row - 1, column, row - 1, column + #old, vim.split(new, '\n'))
end

-- Gives the result, or nil and the error's message.
function ask(method, place, more)
  if place then at(place) end
  local params = vim.lsp.util.make_position_params(0, client().offset_encoding)
  local answer
  vim.lsp.buf_request(0, method, vim.tbl_extend('force', params, more or {}), function(err, result)
    answer = { result = result, problem = err and err.message }
  end)
  wait_for(method, function() return answer or not client() end)
  return answer.result, answer.problem
end

-- Each as 'file:line:column', as Neovim reads it; the column counts bytes.
local function places(locations)
  local items = vim.lsp.util.locations_to_items(locations or {}, client().offset_encoding)
  return table.concat(vim.tbl_map(function(item)
    return ('%s:%d:%d'):format(vim.fn.fnamemodify(item.filename, ':t:r'), item.lnum, item.col)
  end, items), ' ')
end

function definition(place) return places({ (ask('textDocument/definition', place)) }) end
function declaration(place) return places({ (ask('textDocument/declaration', place)) }) end

function references(place)
  return places(ask('textDocument/references', place, { context = { includeDeclaration = true } }))
end

-- Gives the reason if it is refused.
function rename(place, name)
  local edit, problem = ask('textDocument/rename', place, { newName = name })
  if edit then vim.lsp.util.apply_workspace_edit(edit, client().offset_encoding) end
  return problem
end

function format()
  local edits, problem = ask('textDocument/formatting', nil, { options = { tabSize = 8, insertSpaces = true } })
  vim.lsp.util.apply_text_edits(edits or {}, vim.api.nvim_get_current_buf(), client().offset_encoding)
  return problem
end

-- As 'line: label'. The answer waits for the optimiser.
function hints()
  local range = { start = { line = 0, character = 0 }, ['end'] = { line = 1000000, character = 0 } }
  return vim.tbl_map(function(hint) return (hint.position.line + 1) .. ': ' .. hint.label end,
    (ask('textDocument/inlayHint', nil, { range = range })))
end

function hover(place)
  hints()
  local result = ask('textDocument/hover', place)
  return result and result.contents.value
end

-- The label, and the parameter that the cursor is at.
function signature(place)
  local help = ask('textDocument/signatureHelp', place)
  if not help then return nil end
  local label, parameter = help.signatures[1].label, help.signatures[1].parameters[help.activeParameter + 1]
  local function byte(units) return vim.str_byteindex(label, units, true) end
  if client().offset_encoding == 'utf-8' then byte = function(units) return units end end
  return { label, parameter and label:sub(byte(parameter.label[1]) + 1, byte(parameter.label[2])) }
end

-- The items that start with `prefix`, in the server's order of preference.
function completions(place, prefix)
  local items = vim.tbl_filter(function(item) return vim.startswith(item.label, prefix) end,
    (ask('textDocument/completion', place)))
  table.sort(items, function(a, b) return a.sortText < b.sortText end)
  return table.concat(vim.tbl_map(function(item) return item.label end, items), ' '), items
end

local function list_symbols(symbols)
  return table.concat(vim.tbl_map(function(symbol)
    return symbol.name .. (symbol.children and '(' .. list_symbols(symbol.children) .. ')' or '')
  end, symbols), ' ')
end

function outline() return list_symbols((ask('textDocument/documentSymbol'))) end

-- Waits until Neovim shows just these for the present text: 'line:column severity' and some words.
function shows(...)
  local expected, got = { ... }, nil
  local function fits()
    local result = published[vim.api.nvim_buf_get_name(0)]
    local version = vim.lsp.util.buf_versions[vim.api.nvim_get_current_buf()]
    if not result or result.version ~= version then return false end
    local shown = vim.diagnostic.get(0)
    table.sort(shown, function(a, b) return a.lnum * 1000 + a.col < b.lnum * 1000 + b.col end)
    got = vim.tbl_map(function(d)
      return ('%d:%d %s %s'):format(d.lnum + 1, d.col + 1, vim.diagnostic.severity[d.severity], d.message)
    end, shown)
    for i, line in ipairs(expected) do
      if not vim.startswith(got[i] or '', line) then return false end
    end
    return #got == #expected
  end
  -- Once the hints have come, all that follows from the text is on its way.
  hints()
  for _ = 1, 100 do
    if vim.wait(20, fits, 5) then return end
    outline()
  end
  error('got ' .. vim.inspect(got) .. '\nexpected ' .. vim.inspect(expected), 2)
end

vim.o.hidden = true
vim.o.virtualedit = 'onemore'
vim.schedule(function()
  local is_fine, problem = xpcall(dofile, debug.traceback, 'test.lua')
  io.stderr:write(is_fine and '' or problem .. '\n')
  vim.cmd(is_fine and 'qall!' or 'cquit!')
end)
