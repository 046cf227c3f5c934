% A hustings agent, for Octave or MATLAB. Play it with: hustings run scenario.yaml
% It reads a line of JSON, and answers each round with one. To debug, use fprintf(2, ...), and end
% every statement with a semicolon.

% Octave's fgetl waits for the line after, and MATLAB has no input() in batch mode.
if exist('OCTAVE_VERSION', 'builtin')
  next_line = @() input('', 's'); % this also flushes the output
else
  source = fopen('/dev/stdin');
  next_line = @() fgetl(source);
end

while true
  try line = next_line(); catch, break; end
  if ~ischar(line), break; end
  seen = jsondecode(line);
  if strcmp(seen.type, 'match'), match = seen; end
  if strcmp(seen.type, 'round')
    % Investing b earns reach * (opinion + b) / (1 + b + S), where S is what the rivals put there.
    % This spends evenly over the rounds, and by reach. To do better, favour those who do not like
    % you yet (seen.opinions), and see what the rivals did (seen.last.others).
    share = seen.remaining / seen.rounds_left;
    cap = min([match.cap, Inf]) * (1 - 1e-12); % [] is no cap; stay a hair below, since JSON rounds
    investments = min(share * seen.reach / sum(seen.reach), cap);
    fprintf('%s\n', jsonencode(investments));
  end
end
