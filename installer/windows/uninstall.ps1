<#
.SYNOPSIS
Removes fmsql and the DSNs that use it. Databases stay.
.PARAMETER ClearCache
Also deletes your cached copies of FileMaker files, which are not encrypted.
#>
#Requires -RunAsAdministrator
param([switch] $ClearCache)
$ErrorActionPreference = 'Stop'
if (-not [Environment]::Is64BitProcess) { throw 'Run this in 64-bit PowerShell.' }
. (Join-Path $PSScriptRoot 'files.ps1')

$folder = Get-InstalledFolder
if (-not $folder) {
    Write-Output 'fmsql is not installed.'
    exit 0
}
if (Test-InUse $folder) { exit 2 }
$arguments = @('uninstall')
if ($ClearCache) { $arguments += '--clear-cache' }
Invoke-Setup $folder $arguments
if ($LASTEXITCODE -ne 0) { exit $LASTEXITCODE }
Set-Location -LiteralPath $env:SystemRoot
[Environment]::CurrentDirectory = $env:SystemRoot
Remove-ListedFiles $folder
Remove-IfFileOrEmpty $folder
