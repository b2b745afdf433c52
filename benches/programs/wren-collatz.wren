program collatz is
  var start, n, steps : integer;
begin
  start := 1; steps := 0;
  while start < $size do
    n := start;
    while n > 1 do
      if n / 2 * 2 = n then n := n / 2 else n := 3 * n + 1 end if;
      steps := steps + 1
    end while;
    start := start + 1
  end while;
  write steps
end
