function [fetch, count] = patientSource(patients)
    % FETCH(j) gives the j-th of COUNT patients, loaded and with a name.
    if isstruct(patients)
        patients = num2cell(patients);
    elseif ~iscell(patients)
        patients = {patients};
    end
    count = numel(patients);
    spadec.internal.require(count > 0, 'there are no patients');
    fetch = @(position) fetchFrom(patients, position);
end

function patient = fetchFrom(patients, position)
    try
        patient = spadec.internal.onePatient(patients{position});
    catch problem
        if strncmp(problem.message, 'patient ', 8)
            rethrow(problem);
        end
        spadec.internal.raise(problem, sprintf('%d', position));
    end
    if isempty(patient.name)
        patient.name = sprintf('%d', position);
    end
end
