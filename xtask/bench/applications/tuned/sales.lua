-- The twin of sales.retro.
local ROUNDS = tonumber(arg[1])
local FILE, ORDERS = "sales.csv", 1000
local REGIONS = { "north", "south", "east", "west" }
local PRODUCTS = { "bolts", "hinges", "brackets", "nails", "long screws", "washers" }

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

local file = assert(io.open(FILE, "w"))
for id = 0, ORDERS - 1 do
  local price, quantity = random(500) + 1, random(20) + 1
  local product, region = pick(PRODUCTS), pick(REGIONS)
  file:write(string.format("%d,%s,%s,%d,%d\n", id, region, product, quantity, price))
end
file:close()

---@alias Order { region: string, quantity: number, price: number }

---@return Order[]
local function read_orders()
  local orders = {}
  for line in io.lines(FILE) do
    local fields = {}
    for field in line:gmatch("[^,]+") do fields[#fields + 1] = field end
    orders[#orders + 1] =
      { region = fields[2], quantity = tonumber(fields[4]), price = tonumber(fields[5]) }
  end
  return orders
end

---@type fun(orders: Order[], region: string, bulk: integer): string
local function summary(orders, region, bulk)
  local takings, largest, in_bulk = 0, 0, 0
  for _, order in ipairs(orders) do
    if order.region == region then
      local amount = order.quantity * order.price
      takings, largest = takings + amount, math.max(largest, amount)
      if order.quantity >= bulk then in_bulk = in_bulk + 1 end
    end
  end
  return string.format("%s: %d in all, %d at most, %d in bulk", region, takings, largest, in_bulk)
end

for round = 0, ROUNDS - 1 do
  local orders = read_orders()
  for _, region in ipairs(REGIONS) do print(summary(orders, region, round % 20)) end
end
os.remove(FILE)
