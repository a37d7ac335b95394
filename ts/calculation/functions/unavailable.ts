/** The functions that have no answer here, by what they need. They are known so that a message can name them. */
import { define, type FunctionDefinition } from './definition.js';

function needing(need: string, ids: Record<string, number | string>): FunctionDefinition[] {
  return Object.entries(ids).map(([name, id]) => define(id, `${name}(...)`, { need: `${need} (${name})` }));
}

export const UNAVAILABLE_FUNCTIONS = [
  ...needing('a window', { WindowNames: 'FMDR19', GetRecordIDsFromFoundSet: 0xf910 }),
  ...needing('a layout', {
    GetLayoutObjectAttribute: 0xf901,
    GetLayoutObjectOwnerInfo: 0xfb0c,
    LayoutObjectUUID: 0xfa0b,
  }),
  ...needing('a layout', { FieldBounds: 'FMDR2', FieldRepetitions: 'FMDR5', FieldStyle: 'FMDR6' }),
  ...needing('a layout', { LayoutObjectNames: 'FMDR21', GetFieldsOnLayout: 0xfb13 }),
  ...needing('text styles', { GetAsCSS: 0x6d, GetAsSVG: 0x6c }),
  ...needing('a mobile device', { Location: 'FMMB1', LocationValues: 'FMMB2', RangeBeacons: 'FMMB3' }),
  ...needing('a mobile device', { GetSensor: 0xf909, GetAVPlayerAttribute: 0xfb08 }),
  ...needing('a reader of pictures', { GetThumbnail: 0xfd00, ReadQRCode: 0xfb0f, GetTextFromPDF: 0xfb14 }),
  ...needing('a reader of pictures', { GetLiveText: 0xfc0f, GetLiveTextAsJSON: 0xfc11 }),
  ...needing('a trained model', { ComputeModel: 0xf90a, GetModelAttributes: 0xfb0b, PredictFromModel: 0xfc13 }),
  ...needing('a trained model', { GetEmbedding: 0xfd04, GetTokenCount: 0xfb12, GetRAGSpaceInfo: 0xf911 }),
  ...needing('a dictionary', { Furigana: 0xf904 }),
  ...needing("the names of the computer's volumes", {
    ConvertFromFileMakerPath: 0xfc0c,
    ConvertToFileMakerPath: 0xfc0d,
  }),
  ...needing("the names of the computer's volumes", { PosixPath: 0xfa08, URLPath: 0xfa09, WinPath: 0xfa0a }),
  ...needing('a function that fmsql lacks', {
    ...{
      LookupNext: 0xe1,
      JSONParsedState: 0xfb16,
      VerifyContainer: 0xfb06,
      GetTableDDL: 0xfc12,
      GetAddonInfo: 0xfb0d,
    },
    ...{ GetNextSerialValue: 'FMDR8', RelationInfo: 'FMDR13' },
    ...{ BaseTableComment: 'FMDR24', FieldAnnotation: 'FMDR25', FieldDisplayNames: 'FMDR26' },
    ...{ GetPersistentData: 0xfc16, ListPersistentDataIDs: 0xfb17, CosineSimilarity: 0xfc10, AddEmbeddings: 0xfc14 },
    ...{
      SubtractEmbeddings: 0xfc15,
      NormalizeEmbedding: 0xf90f,
      GetEmbeddingAsFile: 0xf90b,
      GetEmbeddingAsText: 0xfb11,
    },
    ...{ CryptGenerateSignature: 0xfe00, CryptVerifySignature: 0xfe01 },
  }),
];
