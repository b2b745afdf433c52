program gcd is
  var m, n, rest : integer;
begin
  read m; read n;
  while n <> 0 do
    rest := m - m / n * n; m := n; n := rest
  end while;
  if m < 0 then m := -m end if;
  write m
end
