-- The twin of slugs.retro.
local ROUNDS = tonumber(arg[1])
local SUBJECTS = {
  "Salt & Pepper", "The Mayor", "Old Lighthouse", "Rock & Roll", "A Quiet Town", "Our Team's Coach",
}
local VERBS = { "Wins", "Loses", "Finds", "Gives Up", "Asks For", "Counts" }
local OBJECTS = { "Medals!", "Lost Keys?", "New Bridges", "Apples, Again", "Votes (Final)" }

local seed = 1

---@type fun(n: integer): integer
local function random(n)
  seed = seed * 1987 % 1048573
  return seed % n
end

---@type fun(list: string[]): string
local function pick(list)
  return list[random(#list) + 1]
end

---@return string
local function headline()
  local object, number, verb, subject = pick(OBJECTS), random(1000), pick(VERBS), pick(SUBJECTS)
  return string.format("  %s: %s %d %s ", subject, verb, number, object)
end

---@type fun(text: string): string
local function trim(text)
  return text:match("^%s*(.-)%s*$")
end

---@type fun(text: string): string
local function slug(text)
  text = trim(text):lower():gsub("&", "and", 1):gsub("^the ", ""):gsub("^a ", "")
  return text:gsub("[^%w ]", ""):gsub(" ", "-"):sub(1, 32)
end

---@type fun(text: string): string
local function link(text)
  local section = trim(text:match("^[^:]*")):upper()
  return string.format('<a href="/news/%s.html">%s</a>', slug(text), section)
end

local length, wins, checksum = 0, 0, 0
for _ = 1, ROUNDS * 100 do
  local text = link(headline())
  length = length + #text
  if text:find("-wins-", 1, true) then wins = wins + 1 end
  for i = 1, #text do checksum = (checksum * 31 + text:byte(i)) % 1048573 end
end
print(link(headline()))
print(string.format("%d characters, %d wins, checksum %d", length, wins, checksum))
