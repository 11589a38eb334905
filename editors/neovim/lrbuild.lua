-- Starts `lrbuild lsp` for grammars. It goes in `plugin/` under Neovim's configuration folder.

vim.api.nvim_create_autocmd({ "BufRead", "BufNewFile" }, { pattern = "*.lr", command = "set filetype=lr" })

---@type integer?
local client
vim.api.nvim_create_autocmd({ "BufRead", "BufNewFile" }, {
  pattern = { "*.lr", "*.y", "*.yy", "*.lalrpop" },
  callback = function()
    local config = { name = "lrbuild", cmd = { "lrbuild", "lsp" }, root_dir = vim.fn.getcwd() }
    if vim.lsp.start then
      vim.lsp.start(config)
    else -- Neovim 0.7
      client = client or vim.lsp.start_client(config)
      vim.lsp.buf_attach_client(0, client)
    end
  end,
})
