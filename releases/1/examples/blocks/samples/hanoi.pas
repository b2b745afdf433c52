program hanoi;
var moves, ackermann: integer;

procedure move(discs: integer);
begin
  if discs > 0 then begin move(discs - 1); moves := moves + 1; move(discs - 1) end
end;

function ack(m, n: integer): integer;
begin
  if m = 0 then ack := n + 1
  else if n = 0 then ack := ack(m - 1, 1)
  else ack := ack(m - 1, ack(m, n - 1))
end;

begin moves := 0; move(8); ackermann := ack(2, 3) end.
