-- Opens a grammar, gets its conflict, applies the fix, and sees the conflict go.

local function wait_for(what, is_done)
  assert(vim.wait(60000, is_done, 10), "gave up waiting for " .. what)
end

local function run()
  local path = vim.fn.tempname() .. ".lr"
  vim.fn.writefile({ "// 😀\r", '/* 😀 */ %left "*"; pub Sum -> Sum "+" Sum | "n" | "*";\r' }, path)
  vim.cmd("edit " .. path)
  assert(vim.bo.filetype == "lr" and vim.bo.fileformat == "dos")
  wait_for("the conflict", function() return #vim.diagnostic.get(0) > 0 end)
  local conflict = vim.diagnostic.get(0)[1]
  assert(conflict.message:find("shift/reduce conflict"), conflict.message)
  local marked = vim.fn.getline(conflict.lnum + 1):sub(conflict.col + 1, conflict.end_col)
  assert(marked == 'Sum "+" Sum', marked)

  vim.ui.select = function(choices, _, choose) choose(choices[1]) end
  vim.api.nvim_win_set_cursor(0, { conflict.lnum + 1, conflict.col })
  vim.lsp.buf.code_action()
  wait_for("it to go", function() return #vim.diagnostic.get(0) == 0 end)
  vim.cmd("silent write")
  local report = vim.fn.system({ "lrbuild", "check", path })
  assert(vim.v.shell_error == 0 and vim.fn.search('%left "+";') > 0, report)
end

local has_passed, why = pcall(run)
io.write(has_passed and "Neovim works\n" or why .. "\n")
vim.cmd(has_passed and "quitall!" or "cquit")
