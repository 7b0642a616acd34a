-- The twin of contacts.retro.
local ROUNDS = tonumber(arg[1])
local SURNAMES =
  { "o'NEILL", "Tanaka", "smith-jones", "OKAFOR", "de la Cruz", "Lindqvist jr.", "novak" }
local FORENAMES = { "maria", "JOHN", "Anne Marie", "li", "Oluwaseun", "peter" }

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
local function entry()
  local line, exchange = random(9000) + 1000, random(800) + 200
  local forename, surname = pick(FORENAMES), pick(SURNAMES)
  return string.format("  %s, %s; (555) %d-%d ", surname, forename, exchange, line)
end

---@type fun(text: string): string
local function capitalise(text)
  return text:sub(1, 1):upper() .. text:sub(2)
end

---@type fun(text: string): string
local function tidy(text)
  local surname, forename, telephone = text:match("^%s*([^,]*),%s*([^;]*);(.*)$")
  surname, forename = surname:lower():gsub(" jr%.", "", 1), forename:lower()
  local digits = telephone:gsub("%D", "")
  local name = capitalise(forename) .. " " .. capitalise(surname)
  local mailbox = forename:sub(1, 1) .. "." .. surname:gsub("%A", ""):sub(1, 8) .. "@example.org"
  local dialled = string.format("+1-%s-%s-%s", digits:sub(1, 3), digits:sub(4, 6), digits:sub(-4))
  return string.format("%s <%s> %s", name, mailbox, dialled)
end

local length, round, checksum = 0, 0, 0
for _ = 1, ROUNDS * 100 do
  local text = tidy(entry())
  length = length + #text
  if text:sub(-2) == "00" then round = round + 1 end
  for i = 1, #text do checksum = (checksum * 31 + text:byte(i)) % 1048573 end
end
print(tidy(entry()))
print(string.format("%d characters, %d round numbers, checksum %d", length, round, checksum))
