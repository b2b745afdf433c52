from collections.abc import Callable


def counter() -> Callable[[], int]:
    count = 0

    def following() -> int:
        nonlocal count
        count = count + 1
        return count

    return following


total = 0
for _ in range(500000):
    step = counter()
    total = total + step() + step() + step()
print("true" if total == 3000000 else "false")
