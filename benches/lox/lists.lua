Link = {}
Link.__index = Link
function Link.new(item, next) return setmetatable({ item = item, next = next }, Link) end
function Link:twice() return 2 * self.item end
function round(length)
  local list = nil
  for k = 0, length - 1 do list = Link.new(k, list) end
  local sum = 0
  while list ~= nil do sum = sum + list:twice(); list = list.next end
  return sum
end
good = true
for _ = 1, 1000 do good = good and round(1000) == 999000 end
print(good)
