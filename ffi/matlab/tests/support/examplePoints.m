function [patients, sites, values] = examplePoints()
    % Twelve patients, each at a part of 80 scattered sites in a plane.
    sites = [2 * noise([80, 1], 1), noise([80, 1], 2)];
    patterns = [sites(:, 1), 2 * cos(sites(:, 1)), sites(:, 2).^2];
    values = 5 + patterns * noise([3, 12], 3) + 0.3 * noise([80, 12], 4);
    values(noise([80, 12], 5) > 1) = NaN;
    patients = spadec.points(sites, values);
end
