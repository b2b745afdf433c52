function pi(terms)
  local sum, sign, k = 0, 1, 0
  while k < terms do
    sum = sum + sign / (2 * k + 1)
    sign = -sign
    k = k + 1
  end
  return 4 * sum
end
print(pi(5000000) > 3.14159)
