-- The twin of weather.retro.
local ROUNDS = tonumber(arg[1])
local FILE, DAYS, READINGS = "weather.log", 120, 8
local STATIONS = { "harbour", "airfield", "summit", "valley", "old-town" }

local seed = 1

---@type fun(n: integer): integer
local function random(n)
  seed = seed * 1987 % 1048573
  return seed % n
end

local log = assert(io.open(FILE, "w"))
for day = 0, DAYS - 1 do
  for _, station in ipairs(STATIONS) do
    log:write(station, " ", day)
    for _ = 1, READINGS do log:write(" ", random(12) == 0 and "n/a" or random(350)) end
    log:write("\n")
  end
end
log:close()

---@alias Record { means: integer, widest: number, warm: integer }

---@type fun(record: Record, fields: string[], warm: integer)
local function add_day(record, fields, warm)
  local sum, count, highest, lowest = 0, 0, 0, 1000
  for i = #fields - READINGS + 1, #fields do
    if fields[i] ~= "n/a" then
      local reading = tonumber(fields[i])
      sum, count = sum + reading, count + 1
      highest, lowest = math.max(highest, reading), math.min(lowest, reading)
      if reading > warm then record.warm = record.warm + 1 end
    end
  end
  record.means = record.means + math.floor(sum / math.max(count, 1))
  record.widest = math.max(record.widest, highest - lowest)
end

---@param warm integer
local function report(warm)
  local records = {}
  for _, name in ipairs(STATIONS) do records[name] = { means = 0, widest = 0, warm = 0 } end
  for line in io.lines(FILE) do
    local fields = {}
    for field in line:gmatch("%S+") do fields[#fields + 1] = field end
    add_day(records[fields[1]], fields, warm)
  end
  for _, name in ipairs(STATIONS) do
    local record = records[name]
    local mean = math.floor(record.means / DAYS)
    print(("%s: mean %d, widest range %d, %d warm"):format(name, mean, record.widest, record.warm))
  end
end

for round = 0, ROUNDS - 1 do report(200 + round % 100) end
os.remove(FILE)
