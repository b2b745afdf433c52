function counter()
  local count = 0
  return function() count = count + 1; return count end
end
sum = 0
for _ = 1, 500000 do
  local next = counter()
  sum = sum + next() + next() + next()
end
print(sum == 3000000)
