class Link:
    def __init__(self, item: int, following: "Link | None") -> None:
        self.item = item
        self.next = following

    def twice(self) -> int:
        return 2 * self.item


def one_round(length: int) -> int:
    links = None
    for k in range(length):
        links = Link(k, links)
    total = 0
    while links is not None:
        total = total + links.twice()
        links = links.next
    return total


print("true" if all(one_round(1000) == 999000 for _ in range(1000)) else "false")
