-- Neovim 0.7 or later: tells the two dialects apart, and starts the language server for both.
local clients = {}

local function file_type(buffer)
  local text = table.concat(vim.api.nvim_buf_get_lines(buffer, 0, -1, false), '\n'):lower()
  local is_classic = text:find('dialect: *classic') or text:find('%f[%w]definef%f[%W]')
  return is_classic and 'setlclassic' or 'setl'
end

local function attach(buffer)
  local folder = vim.fn.fnamemodify(vim.api.nvim_buf_get_name(buffer), ':p:h')
  local git = vim.fn.finddir('.git', vim.fn.escape(folder, ' ,') .. ';')
  local config = {
    name = 'setl',
    cmd = { 'setl', '--lsp' },
    root_dir = git ~= '' and vim.fn.fnamemodify(git, ':p:h:h') or folder,
  }
  if vim.lsp.start then
    vim.lsp.start(config, { bufnr = buffer })
  else
    clients[config.root_dir] = clients[config.root_dir] or vim.lsp.start_client(config)
    vim.lsp.buf_attach_client(buffer, clients[config.root_dir])
  end
  vim.bo[buffer].omnifunc = 'v:lua.vim.lsp.omnifunc'
  if vim.lsp.inlay_hint then
    vim.lsp.inlay_hint.enable(true, { bufnr = buffer })
  end
end

vim.api.nvim_create_autocmd({ 'BufRead', 'BufNewFile' }, {
  pattern = '*.setl',
  callback = function(event) vim.bo[event.buf].filetype = file_type(event.buf) end,
})
vim.api.nvim_create_autocmd('FileType', {
  pattern = { 'setl', 'setlclassic' },
  callback = function(event) attach(event.buf) end,
})
