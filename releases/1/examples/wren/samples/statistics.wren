program statistics is
  var count, left, x, previous, sum, least : integer;
  var first, sorted : boolean;
begin
  read count;
  left := count; sum := 0; previous := 0; least := 0;
  first := true; sorted := true;
  while left > 0 do
    read x;
    if first or x < least then least := x end if;
    sorted := sorted and (first or not(x < previous));
    sum := sum + x; previous := x; first := false; left := left - 1
  end while;
  write least; write sum / count;
  if sorted then write 1 else write 0 end if
end
