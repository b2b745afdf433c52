def pi(terms: int) -> float:
    total, sign, k = 0.0, 1, 0
    while k < terms:
        total = total + sign / (2 * k + 1)
        sign = -sign
        k = k + 1
    return 4 * total


print("true" if pi(5000000) > 3.14159 else "false")
