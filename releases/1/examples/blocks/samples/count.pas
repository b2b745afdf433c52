{ A loop of ten million rounds. }
program count;
var i, sum: integer;
begin
  i := 0; sum := 0;
  while i < 10000000 do begin i := i + 1; sum := sum + i end
end.
