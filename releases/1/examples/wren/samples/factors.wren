program factors is
  var n, d : integer;
begin
  read n; d := 2;
  while d * d <= n do
    if n / d * d = n then write d; n := n / d else d := d + 1 end if
  end while;
  if n > 1 then write n end if
end
