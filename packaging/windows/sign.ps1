# Sign a built bundle and its installer, and renew their checksums. Run from the project's folder.
# SIGNING_CERTIFICATE is a .pfx file in base 64. For a key in a token or a cloud service, replace Sign.
$ErrorActionPreference = "Stop"
$pfx = [Convert]::FromBase64String($env:SIGNING_CERTIFICATE)
$certificate = [Security.Cryptography.X509Certificates.X509Certificate2]::new($pfx, $env:SIGNING_PASSWORD)

function Sign($files) {
    foreach ($file in $files) {
        $signed = Set-AuthenticodeSignature $file.FullName $certificate -HashAlgorithm SHA256 -TimestampServer $env:TIMESTAMP_SERVER
        if ($signed.Status -ne "Valid") { throw "$($file.Name): $($signed.StatusMessage)" }
    }
}

Sign (Get-Item dist/windows/TrialBridge/*.exe)
python packaging/pack.py
if ($LASTEXITCODE) { throw "Packing failed." }
$installer = Get-Item dist/*-setup.exe
Sign $installer
$digest = (Get-FileHash $installer -Algorithm SHA256).Hash.ToLower()
[IO.File]::WriteAllText("$($installer.FullName).sha256", "$digest  $($installer.Name)`n")
