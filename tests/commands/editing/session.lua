-- Edits main.retro in Neovim with the server attached, and prints what the editor comes to show.
-- luacheck: globals vim

local PATIENCE_MS = 60000

---@param what string
---@param condition fun(): boolean
local function wait_for(what, condition)
  assert(vim.wait(PATIENCE_MS, condition, 10), "waited in vain for " .. what)
end

---@param line string
local function say(line)
  io.stdout:write(line, "\n")
end

local function attach()
  local config = { name = "retro", cmd = { "retro-lsp" }, root_dir = vim.fn.getcwd() }
  local start = vim.lsp.start or vim.lsp.start_client
  local id = start(config)
  vim.lsp.buf_attach_client(0, id)
  wait_for("the server", function() return vim.lsp.get_client_by_id(id).initialized == true end)
end

local function type_a_mistake_and_undo_it()
  vim.cmd("normal! 3G$idupp ")
  wait_for("a finding", function() return #vim.diagnostic.get(0) > 0 end)
  local finding = vim.diagnostic.get(0)[1]
  local marked = vim.fn.getline(finding.lnum + 1):sub(finding.col + 1, finding.end_col)
  say("marked " .. marked .. ": " .. finding.message)
  vim.cmd("normal! u")
  wait_for("the finding to go", function() return #vim.diagnostic.get(0) == 0 end)
end

local function rename_and_follow()
  vim.fn.cursor(1, 1)
  vim.fn.search("square")
  vim.lsp.buf.rename("squared")
  wait_for("the new name", function() return vim.fn.getline(3):find("squared") ~= nil end)
  say(vim.fn.getline(3))
  vim.cmd("silent wall")
  vim.lsp.buf.definition()
  wait_for("the definition", function() return vim.fn.expand("%:t") == "shapes.retro" end)
  say("at " .. vim.fn.expand("%:t") .. ":" .. vim.fn.line(".") .. ":" .. vim.fn.col("."))
end

local succeeded, cause = pcall(function()
  attach()
  type_a_mistake_and_undo_it()
  rename_and_follow()
end)
if not succeeded then
  say(cause)
end
vim.cmd(succeeded and "qall!" or "cquit!")
