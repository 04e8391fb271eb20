function features = extract(model, patients)
    % SPADEC.EXTRACT  Features of new patients.
    %
    %   FEATURES = spadec.extract(MODEL, PATIENTS) takes patients as spadec.fit does.
    %   A patient of the fitted cohort gets exactly the features of the fit.
    %
    %   FEATURES is a struct. For N patients and H components it has
    %     patient        N-by-1 cell: each name, or the position if there is none.
    %     mean           N-by-1: the mean intensity.
    %     theta          N-by-H: the weight on each component.
    %     standardError  N-by-H. It assumes independent noise, and is too small where
    %                    neighbouring sites share noise.
    %     covariance     H-by-H-by-N: the posterior covariance of each theta.
    %     scaleProfile   N-by-5: the log RMS residual after fitting the patient alone
    %                    with 1, 4, 16, 64 and 256 basis functions. N-by-0 unless the
    %                    model was fitted with 'ScaleProfile'.
    %     diagnostics    N-by-1 columns:
    %       sites              The lattice sites or points used.
    %       voxels, leftOut    The ROI's finite intensities, and its other ones.
    %       outsideShare       The share of sites outside the model's domain.
    %       standardDeviation  Of the intensities about their mean.
    %       residual           The RMS difference from the predicted image.
    %       rSquared           The share of variance that the prediction explains.
    %       unfamiliarScale    Whether the intensities seem to have another unit.
    %       dataHash, modelHash  What the features were made from.
    %     cautions       N-by-1 cell of struct arrays, with the identifier and message
    %                    of each reason to doubt that the model suits the patient.
    %                    They are also raised as warnings.
    %
    %   See also spadec.fit, spadec.predict, spadec.loadModel.

    spadec.internal.require(nargin == 2, 'spadec.extract needs a model and patients');
    bytes = spadec.internal.bytesOf(model);
    [fetch, count] = spadec.internal.patientSource(patients);
    features = spadec.internal.featureColumns(spadec.internal.call('extract', bytes, fetch, count));
end
