program count is
  var i, sum : integer;
begin
  i := 0; sum := 0;
  while i < 10000000 do i := i + 1; sum := sum + i end while;
  write sum
end
